// Evidence from the sentence boundaries at which a pair starts and ends. Boundary b of a side follows b sentences.
//
//   score = meeting(class of the source's end, class of the target's end)
//           + closing(end) - opening(start), on each side
//
// If closing and opening are running totals, their difference is a sum over what lies inside the bead.
#pragma once

#include <cstdint>

#include "align/model.hpp"

namespace hdcore::align {

struct BoundarySide {
  std::vector<int32_t> classes;
  std::vector<double> opening, closing;
};

class BoundaryEvidence : public Evidence {
 public:
  // `meeting` is a square table, [source class][target class].
  BoundaryEvidence(BoundarySide source, BoundarySide target, std::vector<float> meeting, size_t classes)
      : source_(std::move(source)), target_(std::move(target)), meeting_(std::move(meeting)), classes_(classes) {}

  Point size() const override {
    return {static_cast<int>(source_.classes.size()) - 1, static_cast<int>(target_.classes.size()) - 1};
  }

  void add_to(Scores& scores, const Job&) const override {
    scores.for_runs([&](Point end, Shape shape, int count, float* run) {
      if (!shape.paired()) return;
      const float* meeting = &meeting_[source_.classes[end.i] * classes_];
      const double source = source_.closing[end.i] - source_.opening[end.i - shape.source];
      for (int j = end.j; j < end.j + count; ++j) {
        *run++ += meeting[target_.classes[j]] + source + target_.closing[j] - target_.opening[j - shape.target];
      }
    });
  }

 private:
  BoundarySide source_, target_;
  std::vector<float> meeting_;
  size_t classes_;
};

}  // namespace hdcore::align
