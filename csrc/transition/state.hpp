// Arc-eager (Nivre 2003) and Covington's algorithm as list-based systems (Nivre 2008).
//
// With s the focus word on the left and b the first word of the buffer:
//
//                 arc-eager            Covington                       Covington, projective
//   shift         push b               restore passed words, push b    the same
//   left_arc      b -> s, pop s        b -> s, pass s                  b -> s, drop s and the passed words
//   right_arc     s -> b, push b       s -> b, pass s                  s -> b, drop the passed words, push b
//   pass          "reduce": pop s      "no-arc": pass s                "no-arc": pass s, which must have a head
#pragma once

#include <algorithm>
#include <array>
#include <span>

#include "transition/partial_tree.hpp"

namespace hdcore {

enum class System { arc_eager, covington, covington_projective };
enum Move { kShift, kLeftArc, kRightArc, kPass, kMoves };

// gold[d] is the head of word d; gold[0] is not used. A head past the last word is one that never comes.
using Gold = std::span<const int32_t>;

class State {
 public:
  void reset(System system, int words);

  const PartialTree& tree() const { return tree_; }
  PartialTree& tree() { return tree_; }
  bool is_final() const { return next_ > tree_.words(); }
  // The i-th word leftwards from the focus, and the i-th of the buffer; or tree().none().
  int stack(int i) const { return i < depth_ ? left_[depth_ - 1 - i] : tree_.none(); }
  int buffer(int i) const { return std::min(next_ + i, tree_.none()); }
  // The stack, bottom first, and then the passed words.
  std::span<const int32_t> left() const { return left_; }
  int depth() const { return depth_; }

  bool is_legal(Move move) const;
  // The move must be legal. The caller labels the arc, in tree().
  void apply(Move move);

  // The next move of the usual derivation of `gold`. Always legal, even for a tree that the system cannot build.
  Move static_oracle(Gold gold) const;
  // For each legal move, the gold arcs that it puts out of reach. Exact for arc-eager on projective trees (Goldberg
  // and Nivre 2012). For Covington it overlooks arcs that would close a cycle.
  std::array<int, kMoves> costs(Gold gold) const;

 private:
  // The gold arcs, still open, between b and the stack below its top `skipped` words.
  int open_arcs_to_stack(Gold gold, int skipped) const;

  System system_ = System::arc_eager;
  PartialTree tree_;
  std::vector<int32_t> left_;
  int depth_ = 0, next_ = 0;
};

}  // namespace hdcore
