// Fills first-order charts. The complete items are kept twice, the second time transposed, so that every maximum
// runs along two rows: across split points for one sentence, or lane by lane for many.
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

template <class T>
Vector<T> best_sum(const Vector<T>* a, const Vector<T>* b, int count) {
  Vector<T> odd = a[count - 1] + b[count - 1], even = odd;  // two chains hide the latency of the maximum
  for (int i = 0; i + 1 < count; i += 2) {
    even = larger(a[i] + b[i], even);
    odd = larger(a[i + 1] + b[i + 1], odd);
  }
  return larger(even, odd);
}

template <class T, class Cell>
bool fill(size_t n, size_t first, size_t end, Roots roots, T* cells) {
  Cell *complete = reinterpret_cast<Cell*>(cells), *incomplete = complete + n * n, *transposed = incomplete + n * n;
  Cell bad{};
  const auto add_arc = [&](Cell& cell, Cell facing) {
    bad = cell < -kForbidden<T> ? bad : Cell{} + 1;
    cell += facing;
  };
  for (size_t t = first; t < end; ++t) {
    complete[t * n + t] = transposed[t * n + t] = Cell{};
    for (size_t s = t; s-- > 0;) {
      const int span = static_cast<int>(t - s), splits = s == 0 && roots == Roots::one ? 1 : span;
      const Cell facing = best_sum<T>(complete + s * n + s, complete + t * n + s + 1, splits);
      add_arc(incomplete[s * n + t], facing);
      complete[s * n + t] = transposed[t * n + s] =
          best_sum<T>(incomplete + s * n + s + 1, transposed + t * n + s + 1, span);
      if (s == 0) break;  // the root has no head
      add_arc(incomplete[t * n + s], facing);
      complete[t * n + s] = transposed[s * n + t] = best_sum<T>(incomplete + t * n + s, transposed + s * n + s, span);
    }
  }
  return largest_lane(Vector<T>{} + bad)[0] == 0;
}

template <class T>
constexpr ChartFiller<T> kFiller{kLanes<T>, fill<T, T>, fill<T, Vector<T>>};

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
