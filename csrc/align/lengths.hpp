// Evidence from the lengths of a bead's two sides.
//
//   x, y   the source's and the target's length, each on a scale that the caller tabulates
//   score  curve(x, y) + a bias for each side, which the caller tabulates by sentence count and length
#pragma once

#include <cstdint>

#include "align/model.hpp"

namespace hdcore::align {

enum class Curve {
  kGaleChurch,  // log 2(1 - Phi(|x - y| / sqrt((x + y) / 2))); it alone scores unmatched sentences too
  kNormal,      // -(x - y)^2 / 2
  kPoisson,     // y log x - x
  kStudent,     // -(nu + 1) / 2 log(1 + (x - y)^2 / nu), with nu = 5
};

struct LengthSide {
  std::vector<int64_t> before;  // the total length of the sentences before each, and of all
  std::vector<float> scale;     // [length]
  std::vector<float> bias;      // [sentences - 1][length]
};

class LengthEvidence : public Evidence {
 public:
  LengthEvidence(Curve curve, LengthSide source, LengthSide target);
  Point size() const override;
  void add_to(Scores& scores, const Job& job) const override;

 private:
  Curve curve_;
  LengthSide source_, target_;
};

}  // namespace hdcore::align
