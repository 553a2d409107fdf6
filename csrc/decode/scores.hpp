// What every decoder takes and may throw.
#pragma once

#include <cstddef>
#include <cstdint>
#include <stdexcept>

namespace hdcore {

// scores(d, h) is the score of the arc h -> d; -inf forbids it. Node 0 is the root, so `size` is the words plus one.
// Row 0 and the diagonal are never used, and may hold anything.
template <class T>
struct ScoreView {
  const T* data;
  int size;
  ptrdiff_t stride;  // between rows

  __attribute__((always_inline)) const T* row(int d) const { return data + d * stride; }
  __attribute__((always_inline)) T operator()(int d, int h) const { return row(d)[h]; }
};

// How many words may hang from the root.
enum class Roots { one, any };

enum class Decoded { tree, no_tree, bad_score };

struct DecodeError : std::invalid_argument {
  using std::invalid_argument::invalid_argument;
};

inline void require_tree(Decoded result, Roots roots) {
  if (result == Decoded::bad_score) throw DecodeError("a score is NaN or +inf. Use -inf to forbid an arc");
  if (result == Decoded::no_tree) {
    throw DecodeError(roots == Roots::one ? "the -inf scores forbid every tree with one root"
                                          : "the -inf scores forbid every tree");
  }
}

}  // namespace hdcore
