// Evidence from sentence embeddings. As in Vecalign (Thompson and Koehn 2019), a bead is scored by the similarity of
// its two sides; here a side's vector is the sum of its sentences', so each sentence is encoded only once.
//
//   S, T   the sums of the source's and the target's vectors
//   score  slope(shape) cos(S, T) + intercept(shape)
#pragma once

#include <map>

#include "align/model.hpp"

namespace hdcore::align {

struct Embeddings {
  std::vector<float> values;  // [sentence][dimension]
  size_t dimensions;

  int size() const { return values.size() / dimensions; }
  std::span<const float> operator[](int sentence) const { return {&values[sentence * dimensions], dimensions}; }
};

class EmbeddingEvidence : public Evidence {
 public:
  // The slope and the intercept of each shape of pair. A shape that is not listed scores 0.
  using Lines = std::map<std::pair<int, int>, std::pair<float, float>>;

  EmbeddingEvidence(std::shared_ptr<const Embeddings> source, std::shared_ptr<const Embeddings> target, Lines lines)
      : source_(std::move(source)), target_(std::move(target)), lines_(std::move(lines)) {}

  Point size() const override { return {source_->size(), target_->size()}; }
  void add_to(Scores& scores, const Job& job) const override;

 private:
  std::shared_ptr<const Embeddings> source_, target_;
  Lines lines_;
};

}  // namespace hdcore::align
