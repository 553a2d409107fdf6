// Storage for the kernels' inputs and outputs.
#pragma once

#include <algorithm>
#include <cstring>

#include "common/aligned.hpp"
#include "kernels/kernels.hpp"

namespace hdcore {

// Transposes four rows of four quads. Compilers make eight shuffles of it.
inline void transpose_quads(const uint8_t* const (&from)[4], uint8_t* const (&to)[4]) {
  typedef uint32_t Quads __attribute__((vector_size(4 * kQuad)));
  Quads in[4];
  for (int i = 0; i < 4; ++i) std::memcpy(&in[i], from[i], sizeof(Quads));
  const auto low = [](Quads a, Quads b) { return Quads{a[0], b[0], a[1], b[1]}; };
  const auto high = [](Quads a, Quads b) { return Quads{a[2], b[2], a[3], b[3]}; };
  const Quads a = low(in[0], in[2]), b = low(in[1], in[3]), c = high(in[0], in[2]), d = high(in[1], in[3]);
  const Quads out[4] = {low(a, b), high(a, b), low(c, d), high(c, d)};
  for (int i = 0; i < 4; ++i) std::memcpy(to[i], &out[i], sizeof(Quads));
}

// Copies each lane's codes from row(lane) to a strip, and back. `lanes` is rounded up to a multiple of four.
template <class Row>
void put_tokens(Row row, int lanes, int width, uint8_t* strip) {
  constexpr int kStride = kQuad * kStrip;
  for (int lane = 0; lane < lanes; lane += 4) {
    const uint8_t *a = row(lane), *b = row(lane + 1), *c = row(lane + 2), *d = row(lane + 3);
    for (int k = 0; k < width; k += 4 * kQuad) {
      uint8_t* to = strip + k * kStrip + lane * kQuad;
      transpose_quads({a + k, b + k, c + k, d + k}, {to, to + kStride, to + 2 * kStride, to + 3 * kStride});
    }
  }
}
template <class Row>
void get_tokens(const uint8_t* strip, int lanes, int width, Row row) {
  constexpr int kStride = kQuad * kStrip;
  for (int lane = 0; lane < lanes; lane += 4) {
    uint8_t *a = row(lane), *b = row(lane + 1), *c = row(lane + 2), *d = row(lane + 3);
    for (int k = 0; k < width; k += 4 * kQuad) {
      const uint8_t* from = strip + k * kStrip + lane * kQuad;
      transpose_quads({from, from + kStride, from + 2 * kStride, from + 3 * kStride}, {a + k, b + k, c + k, d + k});
    }
  }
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
