// A logarithm that compilers vectorise, and whose sums do not depend on their order.
#pragma once

#include <bit>
#include <cstdint>
#include <numbers>

namespace hdcore::align {

constexpr float kLogUnit = std::numbers::ln2_v<float> / (1 << 23);

// log(x) / kLogUnit for a positive, normal x. The log is right to within 0.001.
inline int32_t fixed_log(float x) {
  const int32_t bits = std::bit_cast<int32_t>(x);
  const float f = (bits & 0x7FFFFF) * (1.0f / (1 << 23));  // the bits rise by f where log2 rises by log2(1 + f)
  return bits - (127 << 23) + static_cast<int32_t>(f * (1 - f) * (0.42286f - 0.15922f * f) * (1 << 23));
}

}  // namespace hdcore::align
