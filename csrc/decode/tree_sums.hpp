// The log partition function log Z and the arc marginals of the distribution p(tree) = exp(its score) / Z.
//
// An arc's weight is exp(score - the best score of its dependent). Sums of weights are first tried in doubles, with one
// sentence in each vector lane. A sentence for which that may have lost something is done again in WideFloats.
#pragma once

#include "decode/scores.hpp"

namespace hdcore {

// A Poll, in a form that needs no standard library.
struct Interrupt {
  void (*check)(const void* context);
  const void* context;

  // `size` is that of the O(size^2) step that comes next.
  __attribute__((always_inline)) void poll_if_long(int size) const {
    if (size > 100) check(context);
  }
};

enum class Summed { done, no_tree, bad_score, out_of_range };

// One sentence of at least one word, and its results.
template <class T>
struct TreeSum {
  ScoreView<T> scores;
  T* marginals;  // laid out like the scores, or null if they are not wanted. Row 0 and the padding are left as they
                 // are.
  double log_partition;
  Summed result;
};

inline constexpr int kTreeSumTables = 5;

template <class T>
struct TreeSummer {
  int lanes;
  // Takes up to `lanes` sentences, the longest first. For its `size`, `cells` has kTreeSumTables * size * size doubles
  // for each lane in use: one for a lone sentence, or else all. The results do not depend on the other sentences.
  void (*in_doubles)(TreeSum<T>* sums, int count, Roots roots, bool projective, double* cells, Interrupt interrupt);
  // Needs twice the cells of a lone sentence. It is out of range only if every tree has a weight below about e^-1e12.
  void (*in_wide_floats)(TreeSum<T>& sum, Roots roots, bool projective, double* cells, Interrupt interrupt);
};

}  // namespace hdcore
