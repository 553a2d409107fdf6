// How much likelier each word of one side is, given sentences of the other, than it is by chance.
//
//   ratio(t | S) = base(t) + (learnt(t) sum p(t | s) + hinted(t) sum hint(s, t)) / |S|      sums over the s in S
//
// p is Model 1's, and hints are cognates and dictionary entries.
#pragma once

#include <array>
#include <memory>

#include "align/model1.hpp"

namespace hdcore::align {

class Predictor {
 public:
  Predictor(std::shared_ptr<const Text> given, std::shared_ptr<const Text> predicted, Translations translations,
            std::span<const Link> hints);

  // Model 1 as it stands: the ratio is p(t | S) over the frequency of t.
  void trust_model1();
  // Stops each passage from vouching for itself. Then fits base, learnt and hinted to the passages, for each class
  // of words that are alike in frequency and in the strength of their links. `burst` is the chance that any token
  // predicts a word merely by being on the same topic.
  void calibrate(std::span<const Passage> passages, float burst, const Job& job);

  const Text& given() const { return *given_; }
  const Text& predicted() const { return *predicted_; }
  float base(int32_t word) const { return bases_[word]; }
  // For each of `words`, the numerator of the ratio that one sentence gives it. `scratch` has room for each word of
  // the predicted side.
  void predict(int sentence, std::span<const int32_t> words, std::span<float> scratch, float* out) const;

 private:
  struct Mix {
    float base = 1, learnt = 0, hinted = 0;
  };

  // Folds the mixes into the links, so that a prediction is one sum.
  void apply(std::span<const Mix> mixes);

  std::shared_ptr<const Text> given_, predicted_;
  Translations translations_;
  LinkTable hints_;
  std::vector<float> bases_;
  std::array<LinkTable, 2> terms_;  // of the numerator: for any sentence, and for one whose own counts are left out
  bool leave_out_ = false;
};

}  // namespace hdcore::align
