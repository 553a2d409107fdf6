// Eisner's chart, and the ways to build each of its items.
//
//   complete(h, e)    h with all its descendants towards e, the last of which is e
//   incomplete(h, d)  the arc h -> d, with everything between the two
//   facing(s, t)      for s < t, the right half of s and the left half of t, meeting
#pragma once

#include <limits>
#include <type_traits>

#include "decode/scores.hpp"

namespace hdcore {

template <class T>
inline constexpr T kForbidden = -std::numeric_limits<T>::infinity();

struct Item {
  enum Kind : int32_t { none, complete, incomplete, facing } kind = none;
  int32_t from = 0, to = 0;
  bool operator==(const Item&) const = default;
};

// In place of sibling scores, for first-order decoding.
struct NoSiblings {};

// Square tables.
template <class T>
struct Chart {
  const T *completes, *incompletes, *facings;  // `facings` is for second order only
  size_t width;

  T complete(int h, int e) const { return completes[h * width + e]; }
  T incomplete(int h, int d) const { return incompletes[h * width + d]; }
  T facing(int s, int t) const { return facings[s * width + t]; }
};

// Calls way(score, part, part) for each way to build `item`. An incomplete item's own arc is left out of the score.
// siblings(d, h, s) scores d beside s, the next dependent of h towards h; s is h for the nearest one on each side.
template <class T, class Siblings, class Way>
inline void for_each_way(const Chart<T>& chart, Roots roots, Siblings& siblings, Item item, Way way) {
  const int h = item.from, end = item.to, forward = end > h ? 1 : -1;
  const bool only_dependent = h == 0 && roots == Roots::one;
  const auto complete = [](int from, int to) { return Item{from == to ? Item::none : Item::complete, from, to}; };
  if (item.kind == Item::complete) {
    for (int d = h + forward; d != end + forward; d += forward) {
      way(chart.incomplete(h, d) + chart.complete(d, end), Item{Item::incomplete, h, d}, complete(d, end));
    }
  } else if (item.kind == Item::facing || std::is_same_v<Siblings, NoSiblings>) {
    const int s = h < end ? h : end, t = h + end - s;
    for (int r = s; r < (only_dependent ? 1 : t); ++r) {
      way(chart.complete(s, r) + chart.complete(t, r + 1), complete(s, r), complete(t, r + 1));
    }
  } else if constexpr (!std::is_same_v<Siblings, NoSiblings>) {
    way(chart.complete(end, h + forward) + siblings(end, h, h), complete(end, h + forward), Item{});
    for (int s = h + forward; s != end && !only_dependent; s += forward) {
      const Item between{Item::facing, s < end ? s : end, s < end ? end : s};
      const T inner = chart.incomplete(h, s) + chart.facing(between.from, between.to);
      if (inner > kForbidden<T>) way(inner + siblings(end, h, s), Item{Item::incomplete, h, s}, between);
    }
  }
}

inline constexpr int kLongestInLanes = 110;  // words; beyond this, interleaved charts outgrow the cache
inline constexpr int kLaneChartTables = 5;

// A sentence that is decoded in one vector lane.
template <class T>
struct LaneTree {
  ScoreView<T> scores;
  int32_t* heads;  // they mean nothing unless `total` is finite
  T total;
};

// First-order charts.
template <class T>
struct ChartFiller {
  int lanes;
  // `cells` has room for three tables of width * width cells, and one vector more. On entry the second holds the arc
  // scores as [head][dependent]; on return the first and second hold the complete and incomplete items.
  // Each call fills the spans whose right ends are from `first` up to `end`.
  void (*fill_one)(size_t width, size_t first, size_t end, Roots roots, T* cells);
  // Finds the best trees of up to `lanes` sentences. They come longest first, and each is padded to that size.
  // `cells` has room for kLaneChartTables tables of size * size vectors. Returns false if it met NaN or +inf, which may
  // have been in the padding.
  bool (*decode_lanes)(LaneTree<T>* trees, int count, Roots roots, T* cells);
};

}  // namespace hdcore
