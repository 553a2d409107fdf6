// IBM Model 1 (Brown et al. 1993), trained by EM on pairs of passages.
//
//   c(s, t)   the expected number of times that the source word s is aligned to the target word t
//   p(t | s)  c(s, t) / c(s, any)
//
// A target token is aligned to each source token in proportion to p(t | s), or to nothing in proportion to its own
// frequency. With agreement, the reverse model is trained too, and a pair of tokens counts by the geometric mean of
// what the two give it.
#pragma once

#include "align/band.hpp"
#include "align/job.hpp"
#include "align/text.hpp"

namespace hdcore::align {

struct Passage {
  Point from, to;
};

struct Training {
  int iterations;
  bool agreement;
  float hint_count;   // what a hint of weight 1 adds to c(s, t) while tokens are aligned
  float least_share;  // c(s, t) is dropped if it is a smaller share of the occurrences of both s and t
  float smoothing;    // added to each word's occurrences, so that a word seen once proves little
};

// One direction of a trained model.
struct Translations {
  LinkTable counts;             // c(from, to)
  std::vector<float> occurred;  // how often each `from` word occurs in the passages
  std::vector<bool> trained;    // whether each `from` sentence is in a passage
  LinkTable own;                // from each such sentence to the words that only its own passage vouches for
  float smoothing = 1;

  // What turns a word's counts into probabilities, with or without one of its occurrences.
  float scale(int32_t word, bool left_out) const { return 1 / (occurred[word] - left_out + smoothing); }
};

struct Lexicon {
  Translations forward, backward;
};

// Time is linear in the sum over passages of source words times target words, and memory in the distinct such pairs.
Lexicon train_model1(const Text& source, const Text& target, std::span<const Passage> passages,
                     std::span<const Link> hints, Training training, Job& job);

}  // namespace hdcore::align
