// Second-order decoding without projectivity is NP-hard. This approximates it (McDonald and Pereira 2006).
#pragma once

#include <cmath>
#include <span>
#include <vector>

#include "common/parallel.hpp"
#include "decode/eisner_chart.hpp"

namespace hdcore {

// The nearest dependent of h that lies between h and d, or h itself.
inline int inner_sibling(std::span<const int32_t> heads, int h, int d) {
  const int inward = d > h ? -1 : 1;
  int s = d + inward;
  while (s != h && heads[s] != h) s += inward;
  return s;
}

// The nearest dependent of h beyond d, or 0.
inline int outer_sibling(std::span<const int32_t> heads, int h, int d) {
  const int outward = d > h ? 1 : -1;
  for (int s = d + outward; s > 0 && s < std::ssize(heads); s += outward) {
    if (heads[s] == h) return s;
  }
  return 0;
}

template <class T, class Siblings>
double tree_score(ScoreView<T> scores, Siblings& siblings, std::span<const int32_t> heads) {
  double total = 0;
  for (int d = 1; d < scores.size; ++d) {
    total += scores(d, heads[d]);
    if constexpr (!std::is_same_v<Siblings, NoSiblings>) {
      total += siblings(d, heads[d], inner_sibling(heads, heads[d], d));
    }
  }
  return total;
}

// Changes one head at a time, taking the change that gains most, until none gains.
template <class T, class Siblings>
void hill_climb(ScoreView<T> scores, Siblings& siblings, Roots roots, std::span<int32_t> heads, const Poll& poll) {
  // What d adds by hanging from h, in the tree without d's arc.
  const auto worth = [&](int d, int h) {
    const int inner = inner_sibling(heads, h, d), outer = outer_sibling(heads, h, d);
    const double own = static_cast<double>(scores(d, h)) + siblings(d, h, inner);
    return outer ? own + siblings(outer, h, d) - siblings(outer, h, inner) : own;
  };
  const auto descends = [&](int word, int ancestor) {
    while (word > 0 && word != ancestor) word = heads[word];
    return word == ancestor;
  };
  for (double total = tree_score(scores, siblings, heads);;) {
    double most = 0;
    int best_word = 0, best_head = 0;
    for (int d = 1; d < scores.size; ++d) {
      if (d > 100) poll();
      const double now = worth(d, heads[d]);
      for (int h = roots == Roots::one; h < scores.size; ++h) {
        if (h == d || h == heads[d] || scores(d, h) == kForbidden<T> || descends(h, d)) continue;
        if (const double gain = worth(d, h) - now; gain > most) most = gain, best_word = d, best_head = h;
      }
    }
    if (best_word == 0) return;
    std::swap(heads[best_word], best_head);
    const double reached = tree_score(scores, siblings, heads);
    if (!(reached > total)) return std::swap(heads[best_word], best_head);  // the gain was only rounding
    total = reached;
  }
}

}  // namespace hdcore
