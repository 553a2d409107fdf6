// Evidence from words: the sum of the log ratios that one side of a bead gives the words of the other.
//
// Model 1 ignores order, and so underrates a bead with several sentences on both sides, whose first sentences mostly
// translate each other, as do its last. Such a bead's first predicted sentence draws `tilt` times as much on the first
// given sentence as on the last, and its last the other way round: a coarse form of IBM Model 2.
#pragma once

#include <mutex>

#include "align/model.hpp"
#include "align/predictor.hpp"

namespace hdcore::align {

struct WordRow;

// The rows that were last scored. A later pass, or a widened band, asks for nearly the same ones again.
class RowCache {
 public:
  std::shared_ptr<const WordRow> find(size_t i) {
    if (i >= kMostRows) return nullptr;
    const std::lock_guard lock(mutex_);
    return i < rows_.size() ? rows_[i] : nullptr;
  }

  void store(size_t i, std::shared_ptr<const WordRow> row) {
    if (i >= kMostRows) return;
    const std::lock_guard lock(mutex_);
    if (i >= rows_.size()) rows_.resize(i + 1);
    rows_[i].swap(row);
  }

 private:
  static constexpr size_t kMostRows = 1 << 15;  // about 10 MB

  std::mutex mutex_;
  std::vector<std::shared_ptr<const WordRow>> rows_;
};

class WordEvidence : public Evidence {
 public:
  struct Settings {
    float weight;  // of the log ratios
    float floor;   // the least that a predicted sentence scores: it may be so free that its words say nothing
    float tilt;    // see below; 1 turns it off
  };

  // If `backward`, the predictor is given the target and predicts the source.
  WordEvidence(Predictor predictor, bool backward, Settings settings)
      : predictor_(std::move(predictor)), backward_(backward), settings_(settings) {}

  Point size() const override;
  void add_to(Scores& scores, const Job& job) const override;

 private:
  Predictor predictor_;
  bool backward_;
  Settings settings_;
  mutable RowCache cache_;
};

}  // namespace hdcore::align
