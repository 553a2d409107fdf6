// Evidence from words: the sum of the log ratios that one side of a bead gives the words of the other.
#pragma once

#include "align/model.hpp"
#include "align/predictor.hpp"

namespace hdcore::align {

class WordEvidence : public Evidence {
 public:
  // If `backward`, the predictor is given the target and predicts the source.
  WordEvidence(Predictor predictor, bool backward, float weight)
      : predictor_(std::move(predictor)), backward_(backward), weight_(weight) {}

  Point size() const override;
  void add_to(Scores& scores, const Job& job) const override;

 private:
  Predictor predictor_;
  bool backward_;
  float weight_;
};

}  // namespace hdcore::align
