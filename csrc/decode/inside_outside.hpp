// Sums over projective trees, by inside-outside over Eisner's chart. O(n^3) time. Part of tree_sums.isa.cpp.
// The items are those of eisner_chart.hpp, and the outside pass is the inside pass run backwards (Eisner 2016).
#pragma once

#include "decode/tree_sums.hpp"
#include "kernels/simd.hpp"

namespace hdcore::HDCORE_ISA {

template <class Number>
struct SumChart {
  Number *completes, *incompletes;
  size_t size;

  Number& complete(int h, int e) const { return completes[h * size + e]; }
  Number& incomplete(int h, int d) const { return incompletes[h * size + d]; }
};

// The splits r, from s up to this, at which the right half of s can meet the left half of t.
inline int end_of_splits(int s, int t, Roots roots) { return s == 0 && roots == Roots::one ? 1 : t; }

// `weights` is [dependent][head]. For a sentence of n words, Z is then chart.complete(0, n).
template <class Number>
void inside(const Number* weights, SumChart<Number> chart, Roots roots, Number one, Interrupt interrupt) {
  const size_t size = chart.size;
  for (int t = 0; t < static_cast<int>(size); ++t) {
    interrupt.poll_if_long(t);
    chart.complete(t, t) = one;
    for (int s = t - 1; s >= 0; --s) {
      Number facing{}, rightward{}, leftward{};
      for (int r = s; r < end_of_splits(s, t, roots); ++r) facing += chart.complete(s, r) * chart.complete(t, r + 1);
      chart.incomplete(s, t) = facing * weights[t * size + s];
      for (int d = s + 1; d <= t; ++d) rightward += chart.incomplete(s, d) * chart.complete(d, t);
      chart.complete(s, t) = rightward;
      if (s == 0) break;  // the root has no head
      chart.incomplete(t, s) = facing * weights[s * size + t];
      for (int d = t - 1; d >= s; --d) leftward += chart.incomplete(t, d) * chart.complete(d, s);
      chart.complete(t, s) = leftward;
    }
  }
}

// On entry `by` is zero, but for 1 / Z at complete(0, n). On return it has d log Z / d item for each item, and the
// marginal of h -> d is by.incomplete(h, d) * chart.incomplete(h, d).
template <class Number>
void outside(const Number* weights, SumChart<Number> chart, Roots roots, SumChart<Number> by, Interrupt interrupt) {
  const size_t size = chart.size;
  // Undoes the sum for complete(h, e), whose last arc is to a word from `first` to `last`.
  const auto share_complete = [&](int h, int e, int first, int last) {
    const Number by_item = by.complete(h, e);
    for (int d = first; d <= last; ++d) {
      by.incomplete(h, d) += by_item * chart.complete(d, e);
      by.complete(d, e) += by_item * chart.incomplete(h, d);
    }
  };
  for (int t = static_cast<int>(size) - 1; t > 0; --t) {
    interrupt.poll_if_long(t);
    for (int s = 0; s < t; ++s) {
      share_complete(s, t, s + 1, t);
      Number by_facing = by.incomplete(s, t) * weights[t * size + s];
      if (s > 0) {
        share_complete(t, s, s, t - 1);
        by_facing += by.incomplete(t, s) * weights[s * size + t];
      }
      for (int r = s; r < end_of_splits(s, t, roots); ++r) {
        by.complete(s, r) += by_facing * chart.complete(t, r + 1);
        by.complete(t, r + 1) += by_facing * chart.complete(s, r);
      }
    }
  }
}

}  // namespace hdcore::HDCORE_ISA
