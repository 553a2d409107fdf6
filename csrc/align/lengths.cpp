#include "align/lengths.hpp"

#include <cmath>

#include "align/fast_log.hpp"
#include "common/tensors.hpp"

namespace hdcore::align {
namespace {

// The terms of each run of 0 to `largest` sentences that ends within a range.
class Runs {
 public:
  struct Term {
    float value, log_value, bias;
  };

  Runs(const LengthSide& side, int first, int last, int largest)
      : first_(first), count_(last - first + 1), terms_((largest + 1) * count_) {
    require(side.bias.size() >= largest * side.scale.size(), "the length tables lack a size of bead");
    for (int size = 1; size <= largest; ++size) {
      for (int end = first + size; end <= last; ++end) {
        const size_t length = std::min<size_t>(side.before[end] - side.before[end - size], side.scale.size() - 1);
        const float value = side.scale[length], bias = side.bias[(size - 1) * side.scale.size() + length];
        terms_[size * count_ + end - first] = {value, std::log(std::max(value, 1e-3f)), bias};
      }
    }
  }

  const Term& at(int end, int size) const { return terms_[size * count_ + end - first_]; }

 private:
  int first_;
  size_t count_;
  std::vector<Term> terms_;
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
  using Term = const Runs::Term&;
  const auto add = [&](bool unmatched_too, auto curve) {
    scores.add([&](Point at, Shape shape) {
      Term x = sources.at(at.i, shape.source);
      Term y = targets.at(at.j, shape.target);
      return unmatched_too || shape.paired() ? curve(x, y, x.value - y.value) + x.bias + y.bias : 0;
    });
  };
  switch (curve_) {
    case Curve::kGaleChurch:
      return add(true, [](Term x, Term y, float difference) {
        return log_two_tails(std::abs(difference) / std::sqrt((x.value + y.value) / 2 + 1e-9f));
      });
    case Curve::kNormal:
      return add(false, [](Term, Term, float difference) { return -difference * difference / 2; });
    case Curve::kPoisson:
      return add(false, [](Term x, Term y, float) { return y.value * x.log_value - x.value; });
    case Curve::kStudent:
      return add(false, [](Term, Term, float difference) {
        return -3 * kLogUnit * fixed_log(1 + difference * difference * 0.2f);
      });
  }
}

}  // namespace hdcore::align
