#include "align/log_kernels.hpp"

#include "kernels/simd.hpp"

namespace hdcore::HDCORE_ISA {
namespace {

// log(x) / kLogUnit for a positive, normal x. The log is right to within 0.001.
inline int32_t fixed_log(float x) {
  const int32_t bits = __builtin_bit_cast(int32_t, x);
  const float f = (bits & 0x7FFFFF) * (1.0f / (1 << 23));  // the bits rise by f where log2 rises by log2(1 + f)
  return bits - (127 << 23) + static_cast<int32_t>(f * (1 - f) * (0.42286f - 0.15922f * f) * (1 << 23));
}

void token_logs(const float* __restrict bases, const float* __restrict added, float share, int64_t count,
                float* __restrict sums, int32_t* __restrict logs) {
  for (int64_t t = 0; t < count; ++t) {
    sums[t] += added[t];
    logs[t] = fixed_log(bases[t] + sums[t] * share) >> align::kSpareBits;
  }
}

void sentence_logs(align::TokenRatios tokens, float share, const int64_t* offsets, int sentences, int32_t* totals) {
  token_logs(tokens.bases, tokens.added, share, offsets[sentences] - offsets[0], tokens.sums, tokens.logs);
  for (int s = 0; s < sentences; ++s) {
    const int32_t* logs = tokens.logs + (offsets[s] - offsets[0]);
    Ints total{};
    for (auto left = static_cast<int>(offsets[s + 1] - offsets[s]); left > 0; left -= kLanes<int32_t>) {
      total += load(logs) & (lane_numbers<int32_t>() < left);
      logs += kLanes<int32_t>;
    }
    totals[s] = across_lanes(total, [](Ints a, Ints b) { return a + b; })[0];
  }
}

void add_student(float x, float x_bias, const float* y, const float* y_biases, int count, float* __restrict scores) {
  for (int k = 0; k < count; ++k) {
    const float difference = x - y[k];
    scores[k] += -3 * align::kLogUnit * fixed_log(1 + difference * difference * 0.2f) + x_bias + y_biases[k];
  }
}

}  // namespace
}  // namespace hdcore::HDCORE_ISA

template <>
const hdcore::align::LogKernels& hdcore::table_for<hdcore::align::LogKernels, hdcore::kThisIsa>() {
  static constexpr align::LogKernels kTable{HDCORE_ISA::sentence_logs, HDCORE_ISA::add_student};
  return kTable;
}
