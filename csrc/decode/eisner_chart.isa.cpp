// Fills first-order charts (Eisner 1996), with the vectors across one sentence's split points or across sentences.
#include "decode/eisner_chart.hpp"

#include "kernels/simd.hpp"

namespace hdcore::HDCORE_ISA {
namespace {

template <class T>
T best_sum(const T* a, const T* b, int count) {
  Vector<T> best = broadcast(kForbidden<T>);
  int i = 0;
  for (; i + kLanes<T> <= count; i += kLanes<T>) best = larger(load(a + i) + load(b + i), best);
  return largest_lane(lane_numbers<IndexFor<T>>() < count - i ? larger(load(a + i) + load(b + i), best) : best)[0];
}

// The complete items are kept twice, the second time transposed, so that every maximum runs along two rows.
template <class T>
void fill_one(size_t n, size_t first, size_t end, Roots roots, T* cells) {
  T *complete = cells, *incomplete = complete + n * n, *transposed = incomplete + n * n;
  for (size_t t = first; t < end; ++t) {
    complete[t * n + t] = transposed[t * n + t] = 0;
    for (size_t s = t; s-- > 0;) {
      const int span = static_cast<int>(t - s), splits = s == 0 && roots == Roots::one ? 1 : span;
      const T facing = best_sum(complete + s * n + s, complete + t * n + s + 1, splits);
      incomplete[s * n + t] += facing;
      complete[s * n + t] = transposed[t * n + s] =
          best_sum(incomplete + s * n + s + 1, transposed + t * n + s + 1, span);
      if (s == 0) break;  // the root has no head
      incomplete[t * n + s] += facing;
      complete[t * n + s] = transposed[s * n + t] = best_sum(incomplete + t * n + s, transposed + s * n + s, span);
    }
  }
}

// Transposes a square of 16-byte vectors. Wider ones would need shuffles across halves, which some CPUs do slowly.
template <class T, class Row>
inline void transpose(Row* rows) {
  constexpr size_t kCount = sizeof(Row) / sizeof(T);
  const auto interleave = []<size_t... k>(Row a, Row b, auto first, std::index_sequence<k...>) {
#ifdef __clang__
    return __builtin_shufflevector(a, b, (first + k / 2 + k % 2 * kCount)...);
#else
    return __builtin_shuffle(a, b, Vector<IndexFor<T>, kCount>{(first + k / 2 + k % 2 * kCount)...});
#endif
  };
  constexpr auto kAll = std::make_index_sequence<kCount>();
  for (size_t round = 1; round < kCount; round *= 2) {
    Row mixed[kCount];
    for (size_t i = 0; i < kCount / 2; ++i) {
      mixed[2 * i] = interleave(rows[i], rows[i + kCount / 2], std::integral_constant<size_t, 0>(), kAll);
      mixed[2 * i + 1] = interleave(rows[i], rows[i + kCount / 2], std::integral_constant<size_t, kCount / 2>(), kAll);
    }
    for (size_t i = 0; i < kCount; ++i) rows[i] = mixed[i];
  }
}

// The charts of several sentences, one in each lane. Cells past the end of a sentence hold whatever its padding leads
// to: nothing inside it depends on them.
template <class T>
class LaneCharts {
 public:
  LaneCharts(size_t width, T* cells)
      : n_(width), arcs_(reinterpret_cast<Cell*>(cells)), spans_(reinterpret_cast<Span*>(arcs_ + n_ * n_)) {}

  // Spare lanes repeat the first sentence.
  void load_arcs(const LaneTree<T>* trees, int count) const {
    constexpr size_t kSide = 16 / sizeof(T);
    const size_t n = n_;
    for (size_t h = 0; h < n; ++h) arcs_[h] = Cell{};
    for (size_t d = 1; d < n; ++d) {
      const T* rows[kLanes<T>];
      for (int lane = 0; lane < kLanes<T>; ++lane) rows[lane] = trees[lane < count ? lane : 0].scores.row(d);
      T* const out = reinterpret_cast<T*>(arcs_ + d * n);
      size_t h = 0;
      for (; h + kSide <= n; h += kSide) {
        for (int lane = 0; lane < kLanes<T>; lane += kSide) {
          Vector<T, kSide> square[kSide];
          for (size_t i = 0; i < kSide; ++i) __builtin_memcpy(&square[i], rows[lane + i] + h, sizeof square[i]);
          transpose<T>(square);
          for (size_t i = 0; i < kSide; ++i) store(out + (h + i) * kLanes<T> + lane, square[i]);
        }
      }
      for (; h < n; ++h) {
        for (int lane = 0; lane < kLanes<T>; ++lane) out[h * kLanes<T> + lane] = rows[lane][h];
      }
    }
  }

  // Returns false if it met NaN or +inf.
  bool fill(Roots roots) const {
    for (size_t s = 0; s < n_; ++s) span(s, s).right_complete = span(s, s).left_complete = Cell{};
    Integers sound = Cell{} == Cell{};
    for (size_t last = (n_ - 1) % kEnds; last < n_; last += kEnds) {
      [&]<size_t... k>(std::index_sequence<k...>) {  // the spans that start among these ends
        ((k < last ? void(sound &= fill_spans<k + 1>(last - k - 1, last - k, roots)) : void()), ...);
      }(std::make_index_sequence<kEnds - 1>());
      for (size_t width = kEnds; width <= last; ++width)
        sound &= fill_spans<kEnds>(last - width, last + 1 - kEnds, roots);
    }
    return largest_lane(sound)[0] != 0;
  }

  // Follows the back pointers. Each turn finds one arc of every sentence, so that their loads overlap.
  void read_trees(LaneTree<T>* trees, int count) const {
    struct Complete {
      int head, end;
    };
    Complete stacks[kLanes<T>][kLongestInLanes + 1], *tops[kLanes<T>];
    for (int lane = 0; lane < count; ++lane) {
      const int words = trees[lane].scores.size - 1;
      trees[lane].total = span(0, words).right_complete[lane];
      stacks[lane][0] = {0, words};
      tops[lane] = stacks[lane] + 1;
    }
    for (int turn = 1; turn < trees[0].scores.size; ++turn) {
      for (int lane = 0; lane < count && turn < trees[lane].scores.size; ++lane) {
        Complete* top = tops[lane] - 1;
        const auto [h, end] = *top;
        const int d = back_pointers(lane, h, end) & 0xff, split = back_pointers(lane, h, d) >> 8;
        const auto push = [&](int head, int to) {
          *top = {head, to};
          top += head != to;
        };
        trees[lane].heads[d] = h;
        push(d, end);
        push(smaller(h, d), split);
        push(larger(h, d), split + 1);
        tops[lane] = top;
      }
    }
  }

 private:
  using Cell = Vector<T>;
  using Integers = Vector<IndexFor<T>>;

  // The items from s to t. Those named right are headed by s, and those named left by t.
  struct Span {
    Cell right_incomplete, right_complete, left_complete, left_incomplete;
  };
  static_assert(sizeof(Cell) + sizeof(Span) == kLaneChartTables * sizeof(Cell));
  static_assert(kLongestInLanes <= 0xff);

  // The best way so far to build an item.
  struct Best {
    Cell score;
    Integers split;

    void see(Cell other, Integers other_split, bool wins_ties) {
      split = (wins_ties ? other >= score : other > score) ? other_split : split;
      score = larger(other, score);
    }
  };

  static constexpr int kEnds = kVectorBytes == 64 ? 4 : 2;  // spans filled together; each takes six registers

  Span& span(size_t s, size_t t) const { return spans_[s * n_ + t]; }
  static Integers integers(size_t value) { return broadcast<IndexFor<T>>(value); }
  int back_pointers(int lane, size_t h, size_t end) const {
    IndexFor<T> value;
    __builtin_memcpy(&value, reinterpret_cast<const T*>(arcs_ + h * n_ + end) + lane, sizeof value);
    return static_cast<int>(value);
  }

  // Fills the spans from s to each of kCount ends, from t on. They share the loads of their left parts.
  // Ties go as in for_each_way: to the nearest dependent and the leftmost split.
  template <int kCount>
  Integers fill_spans(size_t s, size_t t, Roots roots) const {
    const size_t n = n_;
    Span* const row = &span(s, 0);
    Best facing[kCount], right[kCount], left[kCount];
    for (int i = 0; i < kCount; ++i) {
      facing[i] = left[i] = {broadcast(kForbidden<T>), integers(s)};
      right[i] = {broadcast(kForbidden<T>), integers(t + i)};
    }
    // The parts are from s to r, and from r to each end.
    const auto split = [&](const Span& first, size_t r, int from, bool is_leftmost) __attribute__((always_inline)) {
      const Span* const seconds = &span(r, t);
      const Integers at = integers(r);
#pragma GCC unroll 4
      for (int i = from; i < kCount; ++i) {
        facing[i].see(first.right_complete + seconds[n + i].left_complete, at, is_leftmost);
        right[i].see(first.right_incomplete + seconds[i].right_complete, at, is_leftmost);
        left[i].see(first.left_complete + seconds[i].left_incomplete, at, !is_leftmost);
      }
    };
    for (size_t r = t - 1; r > s; --r) split(row[r], r, 0, true);  // the spans just filled are needed last
#pragma GCC unroll 4
    for (int i = 0; i < kCount; ++i) facing[i].see(row[n + t + i].left_complete, integers(s), true);
    Integers sound = Cell{} == Cell{};
#pragma GCC unroll 4
    for (int i = 0; i < kCount; ++i) {
      const size_t end = t + i;
      const Cell rightward = arcs_[end * n + s], leftward = arcs_[s * n + end];
      sound &= rightward + leftward < -kForbidden<T>;
      if (s == 0 && roots == Roots::one) facing[i] = {row[n + end].left_complete, integers(0)};
      const Cell right_incomplete = facing[i].score + rightward, left_incomplete = facing[i].score + leftward;
      right[i].see(right_incomplete, integers(end), false);
      left[i].see(left_incomplete, integers(s), false);
      const Span done{right_incomplete, right[i].score, left[i].score, left_incomplete};
      row[end] = done;
      store(arcs_ + s * n + end, facing[i].split << 8 | right[i].split);
      store(arcs_ + end * n + s, facing[i].split << 8 | left[i].split);
      split(done, end, i + 1, false);
    }
    return sound;
  }

  size_t n_;
  // First the arc scores, as [dependent][head]. Each gives way to two back pointers, as [head][other end]: the complete
  // item's last dependent in the low byte, and above it the incomplete item's split.
  Cell* arcs_;
  Span* spans_;
};

template <class T>
bool decode_lanes(LaneTree<T>* trees, int count, Roots roots, T* cells) {
  const LaneCharts<T> charts(trees[0].scores.size, cells);
  charts.load_arcs(trees, count);
  const bool sound = charts.fill(roots);
  charts.read_trees(trees, count);
  return sound;
}

template <class T>
constexpr ChartFiller<T> kFiller{kLanes<T>, fill_one<T>, decode_lanes<T>};

}  // namespace
}  // namespace hdcore::HDCORE_ISA

namespace hdcore {

template <>
const ChartFiller<float>& table_for<ChartFiller<float>, kThisIsa>() {
  return HDCORE_ISA::kFiller<float>;
}

template <>
const ChartFiller<double>& table_for<ChartFiller<double>, kThisIsa>() {
  return HDCORE_ISA::kFiller<double>;
}

}  // namespace hdcore
