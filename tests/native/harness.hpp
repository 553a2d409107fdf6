// Tests of the core alone, without Python, so that they can be built with sanitizers or for another processor.
#pragma once

#include <any>
#include <list>
#include <random>
#include <span>

#include "common/tensors.hpp"
#include "kernels/isa.hpp"

#define CHECK(condition) \
  if (!(condition)) throw std::logic_error(__FILE__ ":" + std::to_string(__LINE__) + ": " #condition)

namespace hdcore::tests {

struct Test {
  static inline std::map<std::string, void (*)()> all;
  Test(const char* name, void (*run)()) { all[name] = run; }
};

inline std::mt19937 generator;  // seeded before each test

inline int whole(int least, int most) { return least + generator() % (most - least + 1); }
inline float real(float least, float most) { return least + (most - least) * whole(0, 1 << 20) / (1 << 20); }

template <class T>
std::vector<T> drawn(size_t size, T least, T most) {
  std::vector<T> values(size);
  for (T& value : values) value = std::is_integral_v<T> ? whole(least, most) : real(least, most);
  return values;
}

// Where each of `count` sentences starts, and where the last ends.
inline std::vector<int64_t> drawn_offsets(int count, int shortest, int longest) {
  std::vector<int64_t> offsets{0};
  while (count--) offsets.push_back(offsets.back() + whole(shortest, longest));
  return offsets;
}

// heads[w] is the head of word w + 1.
inline bool is_tree_with_one_root(std::span<const int32_t> heads) {
  for (int node : heads) {
    for (size_t steps = 0; node > 0 && node <= std::ssize(heads) && steps < heads.size(); ++steps)
      node = heads[node - 1];
    if (node != 0) return false;
  }
  return std::ranges::count(heads, 0) == 1;
}

// Checks that result(threads) is the same with every instruction set, on one thread and on three. Returns it.
template <class Result>
auto same_everywhere(Result result) {
  select_isa("portable");
  const auto expected = result(1);
  for (const std::string& isa : supported_isas()) {
    select_isa(isa);
    if (result(3) != expected) throw std::logic_error(isa + " on three threads differs from portable on one");
  }
  return expected;
}

class OwnedTensors : public Tensors {
 public:
  template <class T>
  void keep(const std::string& name, std::vector<int64_t> shape, std::vector<T> values) {
    add(name, shape, std::span<const T>(std::any_cast<std::vector<T>&>(kept_.emplace_back(std::move(values)))));
  }

 private:
  std::list<std::any> kept_;
};

}  // namespace hdcore::tests
