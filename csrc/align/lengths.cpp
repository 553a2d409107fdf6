#include "align/lengths.hpp"

#include <cmath>
#include <numbers>

#include "align/log_kernels.hpp"
#include "common/tensors.hpp"
#include "kernels/isa.hpp"

namespace hdcore::align {
namespace {

// The terms of each run of 0 to `largest` sentences that ends within a range.
class Runs {
 public:
  // Each points at one run's term, which those of the runs that end later follow.
  struct Terms {
    const float *value, *bias;
  };

  Runs(const LengthSide& side, int first, int last, int largest)
      : first_(first), count_(last - first + 1), values_((largest + 1) * count_), biases_(values_) {
    require(side.bias.size() >= largest * side.scale.size(), "the length tables lack a size of bead");
    for (int size = 1; size <= largest; ++size) {
      for (int end = first + size; end <= last; ++end) {
        const size_t length = std::min<size_t>(side.before[end] - side.before[end - size], side.scale.size() - 1);
        values_[place(end, size)] = side.scale[length];
        biases_[place(end, size)] = side.bias[(size - 1) * side.scale.size() + length];
      }
    }
  }

  Terms at(int end, int size) const { return {&values_[place(end, size)], &biases_[place(end, size)]}; }

 private:
  size_t place(int end, int size) const { return size * count_ + end - first_; }

  int first_;
  size_t count_;
  std::vector<float> values_, biases_;
};

// log 2(1 - Phi(z)), for z >= 0.
float log_two_tails(float z) {
  constexpr int kSteps = 128, kEnd = 32;
  static const auto excess = [] {  // over -z^2 / 2, which leaves a curve that is nearly straight
    std::vector<float> table;
    for (double at = 0; at <= kEnd + 1; at += 1.0 / kSteps) {
      table.push_back(std::log(std::erfc(at / std::numbers::sqrt2)) + at * at / 2);
    }
    return table;
  }();
  const float place = std::min<float>(z, kEnd) * kSteps;
  const int below = place;
  return excess[below] + (place - below) * (excess[below + 1] - excess[below]) - z * z / 2;
}

}  // namespace

LengthEvidence::LengthEvidence(Curve curve, LengthSide source, LengthSide target)
    : curve_(curve), source_(std::move(source)), target_(std::move(target)) {}

Point LengthEvidence::size() const {
  return {static_cast<int>(source_.before.size()) - 1, static_cast<int>(target_.before.size()) - 1};
}

void LengthEvidence::add_to(Scores& scores, const Job&) const {
  const Point start = scores.band.start(), end = scores.band.end();
  const Runs sources(source_, start.i, end.i, scores.largest()), targets(target_, start.j, end.j, scores.largest());
  const LogKernels& kernels = dispatch<LogKernels>();
  scores.for_runs([&](Point at, Shape shape, int count, float* run) {
    if (!shape.paired() && curve_ != Curve::kGaleChurch) return;
    const Runs::Terms source = sources.at(at.i, shape.source), target = targets.at(at.j, shape.target);
    const float x = *source.value, x_bias = *source.bias;
    const auto add = [&](auto curve) {
      for (int k = 0; k < count; ++k) run[k] += curve(target.value[k]) + x_bias + target.bias[k];
    };
    switch (curve_) {
      case Curve::kGaleChurch:
        return add([x](float y) { return log_two_tails(std::abs(x - y) / std::sqrt((x + y) / 2 + 1e-9f)); });
      case Curve::kNormal:
        return add([x](float y) { return -(x - y) * (x - y) / 2; });
      case Curve::kPoisson:
        return add([x, log_x = std::log(std::max(x, 1e-3f))](float y) { return y * log_x - x; });
      case Curve::kStudent:
        return kernels.add_student(x, x_bias, target.value, target.bias, count, run);
    }
  });
}

}  // namespace hdcore::align
