#pragma once

#include <span>

#include "common/aligned.hpp"
#include "decode/contraction.hpp"
#include "kernels/isa.hpp"

namespace hdcore {

template <class T>
struct ChuLiuEdmondsWorkspace {
  AlignedVector<T> rows;
  std::vector<ContractionNode<T>> nodes;
};

// Best tree, projective or not (Chu and Liu 1965; Edmonds 1967). O(n^2) time and scratch, no recursion.
// heads[0] becomes -1.
template <class T>
Decoded try_chu_liu_edmonds(ScoreView<T> scores, Roots roots, std::span<int32_t> heads,
                            ChuLiuEdmondsWorkspace<T>& work) {
  const size_t nodes = 2 * static_cast<size_t>(scores.size);
  T* rows = scratch(work.rows, nodes * round_up(scores.size, kCacheLine / sizeof(T)));
  return dispatch<Contraction<T>>().run(scores, roots, heads.data(), rows, scratch(work.nodes, nodes));
}

// Throws DecodeError if a score is NaN or +inf, or every tree is forbidden.
template <class T>
void chu_liu_edmonds(ScoreView<T> scores, Roots roots, std::span<int32_t> heads, ChuLiuEdmondsWorkspace<T>& work) {
  require_tree(try_chu_liu_edmonds(scores, roots, heads, work), roots);
}

}  // namespace hdcore
