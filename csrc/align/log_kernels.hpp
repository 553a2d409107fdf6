// The aligner's inner loops. Their logs are fixed-point, so a sum does not depend on its order or the instruction set.
#pragma once

#include <cstdint>
#include <numbers>

namespace hdcore::align {

inline constexpr int kSpareBits = 11;  // dropped from each token's log, so that a sentence's sum fits 32 bits
inline constexpr float kLogUnit = std::numbers::ln2_v<float> / (1 << 23), kTokenLogUnit = kLogUnit * (1 << kSpareBits);
inline constexpr int kLogPadding = 16;

// Arrays over the tokens of some sentences.
struct TokenRatios {
  const float* bases;
  const float* added;
  float* sums;
  int32_t* logs;  // scratch, with kLogPadding to spare
};

struct LogKernels {
  // Adds `added` to `sums`, and gives each sentence the total of its log(base + sum * share) / kTokenLogUnit.
  // Sentence s starts at token offsets[s] - offsets[0].
  void (*sentence_logs)(TokenRatios tokens, float share, const int64_t* offsets, int sentences, int32_t* totals);
  // Adds to each score the log of Student's curve at x - y, and the two biases.
  void (*add_student)(float x, float x_bias, const float* y, const float* y_biases, int count, float* scores);
};

}  // namespace hdcore::align
