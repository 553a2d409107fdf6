// Storage for the kernels' inputs and outputs.
#pragma once

#include <algorithm>
#include <cstring>

#include "common/aligned.hpp"
#include "kernels/kernels.hpp"

namespace hdcore {

// Copies a token's codes from a row of their own to their lane of a strip, and back.
inline void put_token(const uint8_t* row, int width, uint8_t* strip, int lane) {
  for (int k = 0; k < width; k += kQuad) std::memcpy(strip + k * kStrip + lane * kQuad, row + k, kQuad);
}
inline void get_token(const uint8_t* strip, int lane, int width, uint8_t* row) {
  for (int k = 0; k < width; k += kQuad) std::memcpy(row + k, strip + k * kStrip + lane * kQuad, kQuad);
}

class StripBuffer {
 public:
  uint8_t* codes(int width) { return scratch(codes_, width * kStrip); }
  // The codes as they were written, each standing for `step`.
  Strip with_step(float step, int tokens) {
    std::fill_n(steps_, kStrip, step);
    return {codes_.data(), steps_, tokens};
  }
  Strip quantise(const Kernels& kernels, Planes values, int width, int tokens) {
    kernels.quantise(values, width, tokens, codes(width), steps_);
    return {codes_.data(), steps_, tokens};
  }

 private:
  AlignedVector<uint8_t> codes_;
  alignas(kCacheLine) float steps_[kStrip];
};

// Rows have room for the kernels to run past their end, and an odd number of cache lines, to spread over the cache.
inline Planes planes(AlignedVector<float>& storage, size_t rows, size_t tokens = kStrip) {
  const size_t stride = (round_up(tokens, kTokenStep) + kTokenStep) | kTokenStep;
  return {scratch(storage, rows * stride), stride};
}

}  // namespace hdcore
