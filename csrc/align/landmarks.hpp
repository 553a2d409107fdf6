// Evidence from places that should correspond.
#pragma once

#include <cstdint>

#include "align/model.hpp"

namespace hdcore::align {

// Paragraph marks are anchors, but soft ones, because translators join and split paragraphs.
class ParagraphEvidence : public Evidence {
 public:
  // For each side, how many paragraphs open before each sentence, and in all.
  ParagraphEvidence(std::vector<int64_t> source, std::vector<int64_t> target, float reward, float penalty)
      : source_(std::move(source)), target_(std::move(target)), reward_(reward), penalty_(penalty) {}

  Point size() const override { return {static_cast<int>(source_.size()) - 1, static_cast<int>(target_.size()) - 1}; }

  void add_to(Scores& scores, const Job&) const override {
    scores.add([&](Point end, Shape shape) {
      const int i = end.i - shape.source, j = end.j - shape.target;
      const int marks = source_[end.i] - source_[i] + target_[end.j] - target_[j];
      const bool meet = shape.paired() && source_[i + 1] > source_[i] && target_[j + 1] > target_[j];
      return meet ? reward_ - penalty_ * (marks - 2) : -penalty_ * marks;
    });
  }

 private:
  std::vector<int64_t> source_, target_;
  float reward_, penalty_;
};

// A bead earns `reward` for each point of correspondence that it holds. A point is a source and a target sentence.
class PointEvidence : public Evidence {
 public:
  PointEvidence(Point size, std::span<const Point> points, float reward)
      : size_(size), targets_(size.i), reward_(reward) {
    for (const Point point : points) targets_[point.i].push_back(point.j);
  }

  Point size() const override { return size_; }

  void add_to(Scores& scores, const Job&) const override {
    scores.add([&](Point end, Shape shape) {
      int held = 0;
      for (int i = end.i - shape.source; i < end.i; ++i) {
        for (const int j : targets_[i]) held += j >= end.j - shape.target && j < end.j;
      }
      return reward_ * held;
    });
  }

 private:
  Point size_;
  std::vector<std::vector<int>> targets_;
  float reward_;
};

}  // namespace hdcore::align
