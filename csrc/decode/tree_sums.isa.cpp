// Turns scores into weights, runs matrix_tree.hpp or inside_outside.hpp on them, and decides if the result is sound.
#include "decode/tree_sums.hpp"

#include "decode/inside_outside.hpp"
#include "decode/matrix_tree.hpp"
#include "decode/wide_float.hpp"

namespace hdcore::HDCORE_ISA {
namespace {

constexpr double kInfinity = __builtin_inf();
constexpr double kSmallestFactor =
    1e-140;  // the product of two numbers between this and its inverse is a normal double
constexpr double kLogSmallestFactor = -320, kLogSmallestWide = -1e12;
constexpr double kLogNegligible = -40;  // a share of Z that is below a double's precision

// Arcs whose weights are too small to hold are dropped. This is whether the trees that use them cannot matter:
// there are under size^size of those, and their other weights are at most 1.
bool is_negligible(double log_largest_dropped, double log_z, int size) {
  return log_largest_dropped == -kInfinity || log_largest_dropped + size * __builtin_log(size) < log_z + kLogNegligible;
}

// exp(x) for x from kLogSmallestFactor to 0, to the precision of T: 2^n times a Taylor series in x - n log 2.
template <class T, class V>
V exponential(V x) {
  constexpr int kDegree = sizeof(T) == 4 ? 7 : 13;
  constexpr double kRounder = 0x1.8p52;  // adding it leaves the nearest whole number in the low bits
  constexpr double kLog2High = 0x1.62e42feep-1, kLog2Low = 0x1.a39ef35793c76p-33;
  const V rounded = x * 1.4426950408889634 + kRounder, n = rounded - kRounder;
  const V rest = x - n * kLog2High - n * kLog2Low;
  double coefficient = 1;
  for (int k = 2; k <= kDegree; ++k) coefficient /= k;
  V series = V{} + coefficient;
#pragma GCC unroll 16
  for (int k = kDegree; k > 0; --k) series = series * rest + (coefficient *= k);
  using Bits = Vector<uint64_t, sizeof(V) / sizeof(double)>;
  return (V)((Bits)series + ((Bits)rounded << 52));
}

// Writes a sentence's marginals. False if any is not a number, which an overflow on the way would cause.
template <class T, class Marginal>
bool write_marginals(const TreeSum<T>& sum, Marginal marginal) {
  bool are_numbers = true;
  for (int d = 1; d < sum.scores.size; ++d) {
    T* row = sum.marginals + d * sum.scores.stride;
    for (int h = 0; h < sum.scores.size; ++h) {
      const double value = marginal(d, h);
      are_numbers &= __builtin_fabs(value) < kInfinity;
      row[h] = static_cast<T>(smaller(larger(value, 0.0), 1.0));  // rounding can leave it just outside
    }
  }
  return are_numbers;
}

template <class T, int kCount>
class LaneSums {
 public:
  LaneSums(TreeSum<T>* sums, int count, Roots roots, double* cells, Interrupt interrupt)
      : sums_(sums),
        count_(count),
        size_(sums[0].scores.size),
        area_(static_cast<size_t>(size_) * size_),
        roots_(roots),
        weights_(reinterpret_cast<V*>(cells)),
        interrupt_(interrupt) {}

  void run(bool projective) {
    read_weights();
    const V* marginals = projective ? sum_projective() : sum_spanning();
    for (int lane = 0; lane < count_; ++lane) {
      TreeSum<T>& sum = sums_[lane];
      bool is_sound = !unsound_[lane] && is_negligible(largest_dropped_[lane], log_z_[lane], sum.scores.size);
      if (is_sound && sum.marginals) {
        const double* own = reinterpret_cast<const double*>(marginals) + lane;
        is_sound = write_marginals(sum, [&](size_t d, int h) { return own[(d * size_ + h) * kCount]; });
      }
      sum.log_partition = log_z_[lane] + shift_[lane];
      sum.result = bad_[lane] ? Summed::bad_score : is_sound ? Summed::done : Summed::out_of_range;
    }
  }

 private:
  using V = Vector<double, kCount>;
  using Flags = decltype(V{} < V{});

  V* table(int number) const { return weights_ + number * area_; }

  // A short sentence is padded with words that can only hang from its first word, which changes no pivot.
  void read_weights() {
    for (int d = 1; d < size_; ++d) {
      V* row = weights_ + static_cast<size_t>(d) * size_;
      for (int lane = 0; lane < kCount; ++lane) {
        double* own = reinterpret_cast<double*>(row) + lane;
        const int filled = lane < count_ && d < sums_[lane].scores.size ? sums_[lane].scores.size : 0;
        const T* scores = filled ? sums_[lane].scores.row(d) : nullptr;
        for (int h = 0; h < filled; ++h) own[h * kCount] = scores[h];
        for (int h = filled; h < size_; ++h) own[h * kCount] = h == 1 ? 0 : -kInfinity;
      }
      row[d] = V{} - kInfinity;
      V best = row[d];
      for (int h = 0; h < size_; ++h) {
        bad_ |= ~(row[h] < kInfinity);
        best = larger(row[h], best);
      }
      shift_ += best;
      for (int h = 0; h < size_; ++h) {
        const V log_weight = row[h] - best;
        const Flags is_kept = log_weight >= kLogSmallestFactor;
        largest_dropped_ = larger(is_kept ? largest_dropped_ : log_weight, largest_dropped_);
        row[h] = is_kept ? exponential<T>(log_weight) : V{};
      }
    }
  }

  // It is sound if every factor of every product was 0 or in range, and all of them end up in the table.
  const V* sum_spanning() {
    V *factors = table(1), *gradient = table(2);
    for (size_t i = size_; i < area_; ++i) factors[i] = weights_[i];
    eliminate(factors, size_, roots_, V{} + 1, interrupt_);
    for (size_t i = size_; i < area_; ++i) {
      unsound_ |= ~(factors[i] < 1 / kSmallestFactor) | ((factors[i] < kSmallestFactor) & (factors[i] != 0));
    }
    for (int lane = 0; lane < count_; ++lane) {
      double product = 1, logs = 0;  // a logarithm is taken only when the product leaves the range
      for (size_t k = sums_[lane].scores.size - 1; k > 0; --k) {
        product *= factors[k * size_ + k][lane];
        if (k > 1 && product > kSmallestFactor && product < 1 / kSmallestFactor) continue;
        logs += __builtin_log(product);
        product = 1;
      }
      log_z_[lane] = logs;
    }
    unsound_ |= ~(log_z_ > -kInfinity);
    if (!sums_[0].marginals) return nullptr;
    eliminate_backward(factors, size_, roots_, V{} + 1, gradient, interrupt_);
    for (size_t i = size_; i < area_; ++i) gradient[i] *= weights_[i];
    return gradient;
  }

  // Items may underflow. That is sound if Z is far above what they could have added: there are under e^(2n) trees.
  const V* sum_projective() {
    const SumChart<V> chart{table(1), table(2), static_cast<size_t>(size_)}, by{table(3), table(4), chart.size};
    inside(weights_, chart, roots_, V{} + 1, interrupt_);
    for (int lane = 0; lane < count_; ++lane) {
      const int words = sums_[lane].scores.size - 1;
      log_z_[lane] = __builtin_log(chart.complete(0, words)[lane]);
      unsound_[lane] = !(log_z_[lane] < kInfinity && log_z_[lane] - 2 * words > 2 * kLogSmallestFactor);
    }
    if (!sums_[0].marginals) return nullptr;
    for (size_t i = 0; i < area_; ++i) by.completes[i] = by.incompletes[i] = V{};
    for (int lane = 0; lane < count_; ++lane) {
      const int words = sums_[lane].scores.size - 1;
      by.complete(0, words)[lane] = 1 / chart.complete(0, words)[lane];
    }
    outside(weights_, chart, roots_, by, interrupt_);
    for (int d = 1; d < size_; ++d) {
      V* row = weights_ + static_cast<size_t>(d) * size_;
      for (int h = 0; h < size_; ++h) row[h] = h == d ? V{} : by.incomplete(h, d) * chart.incomplete(h, d);
    }
    return weights_;
  }

  TreeSum<T>* const sums_;
  const int count_, size_;
  const size_t area_;
  const Roots roots_;
  V* const weights_;
  const Interrupt interrupt_;
  V shift_{};                            // the sum of the words' best scores
  V log_z_{};                            // of the weights, so without the shift
  V largest_dropped_ = V{} - kInfinity;  // as a log weight
  Flags bad_{}, unsound_{};
};

template <class T>
void in_doubles(TreeSum<T>* sums, int count, Roots roots, bool projective, double* cells, Interrupt interrupt) {
  if (count == 1) return LaneSums<T, 1>(sums, count, roots, cells, interrupt).run(projective);
  LaneSums<T, kLanes<double>>(sums, count, roots, cells, interrupt).run(projective);
}

// Returns Z, and leaves the marginals in place of the weights if `with_marginals`.
WideFloat wide_spanning(WideFloat* weights, size_t size, Roots roots, bool with_marginals, Interrupt interrupt) {
  // A word may have no head but the root, and then its pivot for one root would be 0. So this sums over any number of
  // roots, with their weights times an epsilon so small that only the trees with the fewest roots count.
  const WideFloat one = WideFloat::of(1), epsilon{1, roots == Roots::one ? -0x1p48 : 0};
  WideFloat *factors = weights + size * size, *gradient = factors + size * size;
  for (size_t d = 1; d < size; ++d) weights[d * size] = weights[d * size] * epsilon;
  for (size_t i = size; i < size * size; ++i) factors[i] = weights[i];
  eliminate(factors, size, Roots::any, one, interrupt);
  WideFloat z = one / epsilon;
  for (size_t k = size - 1; k > 0; --k) {
    if (factors[k * size + k].mantissa == 0) return {};
    z = z * factors[k * size + k];
  }
  if (roots == Roots::one && z.exponent < epsilon.exponent / 2) return {};  // every tree has several roots
  if (!with_marginals) return z;
  eliminate_backward(factors, size, Roots::any, one, gradient, interrupt);
  for (size_t i = size; i < size * size; ++i) weights[i] = gradient[i] * weights[i];
  return z;
}

WideFloat wide_projective(WideFloat* weights, size_t size, Roots roots, bool with_marginals, Interrupt interrupt) {
  const size_t area = size * size;
  const SumChart<WideFloat> chart{weights + area, weights + 2 * area, size};
  const SumChart<WideFloat> by{weights + 3 * area, weights + 4 * area, size};
  inside(weights, chart, roots, WideFloat::of(1), interrupt);
  const WideFloat z = chart.complete(0, size - 1);
  if (!with_marginals || z.mantissa == 0) return z;
  for (size_t i = 0; i < area; ++i) by.completes[i] = by.incompletes[i] = {};
  by.complete(0, size - 1) = WideFloat::of(1) / z;
  outside(weights, chart, roots, by, interrupt);
  for (size_t d = 1; d < size; ++d) {
    for (size_t h = 0; h < size; ++h) {
      if (h != d) weights[d * size + h] = by.incomplete(h, d) * chart.incomplete(h, d);
    }
  }
  return z;
}

template <class T>
void in_wide_floats(TreeSum<T>& sum, Roots roots, bool projective, double* cells, Interrupt interrupt) {
  const size_t size = sum.scores.size;
  auto* weights = reinterpret_cast<WideFloat*>(cells);
  double shift = 0, largest_dropped = -kInfinity;
  for (size_t d = 1; d < size; ++d) {
    const auto score = [&](size_t h) { return h == d ? -kInfinity : sum.scores(d, h); };
    double best = -kInfinity;
    for (size_t h = 0; h < size; ++h) best = larger(score(h), best);
    shift += best;
    for (size_t h = 0; h < size; ++h) {
      const double log_weight = score(h) - best;
      const bool is_kept = log_weight >= kLogSmallestWide;
      if (!is_kept) largest_dropped = larger(log_weight, largest_dropped);
      weights[d * size + h] = is_kept ? WideFloat::exp(log_weight) : WideFloat{};
    }
  }
  const WideFloat z = (projective ? wide_projective : wide_spanning)(weights, size, roots, sum.marginals, interrupt);
  sum.log_partition = z.log() + shift;
  if (!is_negligible(largest_dropped, z.log(), size)) {
    sum.result = Summed::out_of_range;
  } else if (z.mantissa == 0) {
    sum.result = Summed::no_tree;
  } else {
    sum.result = Summed::done;
    if (sum.marginals) write_marginals(sum, [&](int d, int h) { return weights[d * size + h].narrowed(); });
  }
}

template <class T>
constexpr TreeSummer<T> kSummer{kLanes<double>, in_doubles<T>, in_wide_floats<T>};

}  // namespace
}  // namespace hdcore::HDCORE_ISA

namespace hdcore {

template <>
const TreeSummer<float>& table_for<TreeSummer<float>, kThisIsa>() {
  return HDCORE_ISA::kSummer<float>;
}

template <>
const TreeSummer<double>& table_for<TreeSummer<double>, kThisIsa>() {
  return HDCORE_ISA::kSummer<double>;
}

}  // namespace hdcore
