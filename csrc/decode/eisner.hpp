// Best projective trees (Eisner 1996), and with sibling scores (McDonald and Pereira 2006).
// O(n^3) time, O(n^2) scratch, no recursion.
#pragma once

#include <span>

#include "common/aligned.hpp"
#include "common/parallel.hpp"
#include "decode/eisner_chart.hpp"
#include "kernels/isa.hpp"

namespace hdcore {

template <class T>
struct EisnerWorkspace {
  AlignedVector<T> cells;
  std::vector<Item> open;
};

template <class T>
bool has_bad_score(ScoreView<T> scores) {
  int bad = 0;
  for (int d = 1; d < scores.size; ++d) {
    const T* row = scores.row(d);
    for (int h = 0; h < scores.size; ++h) bad |= (h != d) & !(row[h] < -kForbidden<T>);
  }
  return bad;
}

template <class T>
Chart<T> fill_chart(ScoreView<T> scores, Roots roots, EisnerWorkspace<T>& work, const Poll& poll) {
  const ChartFiller<T>& filler = dispatch<ChartFiller<T>>();
  const size_t n = scores.size;
  T *cells = scratch(work.cells, 3 * n * n + filler.lanes), *arcs = cells + n * n;
  for (int d = 1; d < scores.size; ++d) {
    for (int h = 0; h < scores.size; ++h) arcs[h * n + d] = scores(d, h);
  }
  for (size_t first = 0, end; first < n; first = end) {
    end = std::min(n, first + 1 + (1 << 26) / (n * n));
    filler.fill_one(n, first, end, roots, cells);
    if (end < n) poll();
  }
  return {cells, arcs, nullptr, n};
}

// Sibling scores are asked for only where both arcs are allowed.
template <class T, class Siblings>
Chart<T> fill_chart(ScoreView<T> scores, Siblings& siblings, Roots roots, EisnerWorkspace<T>& work, const Poll& poll) {
  if constexpr (std::is_same_v<Siblings, NoSiblings>) {
    return fill_chart(scores, roots, work, poll);
  } else {
    const size_t n = scores.size;
    T *complete = scratch(work.cells, 3 * n * n), *incomplete = complete + n * n, *facing = incomplete + n * n;
    const Chart<T> chart{complete, incomplete, facing, n};
    const auto best = [&](Item item) {
      T most = kForbidden<T>;
      for_each_way(chart, roots, siblings, item, [&](T score, Item, Item) { most = std::max(most, score); });
      return most;
    };
    const auto attach = [&](int h, int d) {
      const T arc = scores(d, h);
      incomplete[h * n + d] = arc == kForbidden<T> ? arc : best({Item::incomplete, h, d}) + arc;
      complete[h * n + d] = best({Item::complete, h, d});
    };
    for (int t = 0; t < scores.size; ++t) {
      if (t > 100) poll();
      complete[t * n + t] = 0;
      for (int s = t - 1; s >= 0; --s) {
        attach(s, t);
        if (s == 0) break;
        attach(t, s);
        facing[s * n + t] = best({Item::facing, s, t});
      }
    }
    return chart;
  }
}

// Whether the chart holds a tree over `size` nodes. Throws DecodeError if its score overflowed.
template <class T>
bool has_tree(const Chart<T>& chart, int size) {
  const T total = chart.complete(0, size - 1);
  if (!(total < -kForbidden<T>)) throw DecodeError("the scores are so large that their sum overflows. Scale them down");
  return total > kForbidden<T>;
}

// Finds again, from the top down, how the best first-order tree was built: cheaper than storing pointers for all
// items. It makes the same choices as for_each_way, without a branch in the searches.
template <class T>
void read_tree(const Chart<T>& chart, Roots roots, std::span<int32_t> heads, EisnerWorkspace<T>& work) {
  const int size = static_cast<int>(heads.size());
  require_tree(has_tree(chart, size) ? Decoded::tree : Decoded::no_tree, roots);
  const auto first_best = [](const T* a, ptrdiff_t a_step, const T* b, ptrdiff_t b_step, int count) {
    int best = 0;
    T most = kForbidden<T>;
    for (int i = 0; i < count; ++i) {
      const T score = a[i * a_step] + b[i * b_step];
      best += (i - best) & -(score > most);
      most = score > most ? score : most;
    }
    return best;
  };
  const ptrdiff_t down = chart.width;
  Item *const bottom = scratch(work.open, size + 3), *top = bottom;
  const auto push = [&](int h, int end) {
    *top = {Item::complete, h, end};
    top += h != end;
  };
  heads[0] = -1;
  for (push(0, size - 1); top != bottom;) {
    --top;
    const int h = top->from, end = top->to, forward = end > h ? 1 : -1, next = h + forward;
    const int d = next + forward * first_best(chart.incompletes + h * down + next, forward,
                                              chart.completes + next * down + end, forward * down, (end - h) * forward);
    const int s = std::min(h, d), t = std::max(h, d), splits = h == 0 && roots == Roots::one ? 1 : t - s;
    const int r = s + first_best(chart.completes + s * down + s, 1, chart.completes + t * down + s + 1, 1, splits);
    heads[d] = h;
    push(d, end);
    push(s, r);
    push(t, r + 1);
  }
}

}  // namespace hdcore
