// Element-wise steps of the network. Part of kernels.isa.cpp.
#pragma once

#include "kernels/kernels.hpp"
#include "kernels/simd.hpp"

namespace hdcore::HDCORE_ISA {

constexpr float kLeastRange = 1e-6f;

inline int whole_steps(int tokens) { return (tokens + kTokenStep - 1) / kTokenStep * kTokenStep; }

// Takes values of at most kLargestCode either way.
inline Vector<uint32_t> codes_of(Floats values) {
  return (Vector<uint32_t>)__builtin_convertvector(values + (kZeroCode + 0.5f), Ints);
}

inline Floats magnitude(Floats values) { return (Floats)((Ints)values & INT32_MAX); }

inline void quantise(Planes values, int width, int tokens, uint8_t* codes, float* steps) {
  for (int token = 0; token < whole_steps(tokens); token += kLanes<float>) {
    Floats ranges[kQuad] = {broadcast(kLeastRange)};
    for (int row = 0; row < width; row += kQuad) {
      for (int k = 0; k < kQuad; ++k) ranges[k] = larger(magnitude(load(values[row + k] + token)), ranges[k]);
    }
    const Floats range = larger(larger(ranges[0], ranges[1]), larger(ranges[2], ranges[3]));
    const Floats inverse = float{kLargestCode} / range;
    store(steps + token, range * (1.0f / kLargestCode));
    for (int row = 0; row < width; row += kQuad) {
      Vector<uint32_t> quads{};
      for (int k = 0; k < kQuad; ++k) quads |= codes_of(load(values[row + k] + token) * inverse) << 8 * k;
      store(codes + row * kStrip + token * kQuad, quads);
    }
  }
}

// Each lane holds a quad of neighbouring inputs, so bytes become floats, and floats codes, by shifts alone.
template <int kCount>
inline float sum_quads(const int8_t* const* rows, const float* scales, int count, int width, float* sums,
                       uint8_t* codes) {
  using Quads = Vector<uint32_t, kCount>;
  using Signed = Vector<int32_t, kCount>;
  using Sums = Vector<float, kCount>;
  Sums ranges = kLeastRange - Sums{};
  for (int first = 0; first < width; first += sizeof(Quads)) {
    Sums sum[kQuad] = {};
    for (int r = 0; r < count; ++r) {
      Quads quads;
      __builtin_memcpy(&quads, rows[r] + first, sizeof quads);
#pragma GCC unroll 4
      for (int k = 0; k < kQuad; ++k)
        sum[k] += scales[r] * __builtin_convertvector((Signed)(quads << 8 * (3 - k)) >> 24, Sums);
    }
    for (int k = 0; k < kQuad; ++k) {
      ranges = larger((Sums)((Signed)sum[k] & INT32_MAX), ranges);
      store(sums + first + k * kCount, sum[k]);
    }
  }
  float range = kLeastRange;
  for (int lane = 0; lane < kCount; ++lane) range = larger(ranges[lane], range);
  for (int first = 0; first < width; first += sizeof(Quads)) {
    Quads quads{};
    for (int k = 0; k < kQuad; ++k) {
      Sums sum;
      __builtin_memcpy(&sum, sums + first + k * kCount, sizeof sum);
      quads |= (Quads) __builtin_convertvector(sum * (kLargestCode / range) + (kZeroCode + 0.5f), Signed) << 8 * k;
    }
    store(codes + first, quads);
  }
  return range / kLargestCode;
}

inline float sum_rows(const int8_t* const* rows, const float* scales, int count, int width, float* sums,
                      uint8_t* codes) {
  const auto sum = width % kVectorBytes == 0 ? sum_quads<kLanes<float>> : sum_quads<4>;
  return sum(rows, scales, count, width, sums, codes);
}

// On the bits, which is faster: as signed numbers the positive floats are the largest, and as unsigned the negative.
inline Floats clamped(Floats x, float limit) {
  const auto capped = (Vector<uint32_t>)smaller((Ints)x, (Ints)broadcast(limit));
  return (Floats)smaller(capped, (Vector<uint32_t>)broadcast(-limit));
}

struct Fraction {
  Floats above, below;
};

// tanh(x) is within 0.003 of kGain x (x^2 + kAbove) / (x^2 + kBelow), which reaches 1 at kClamp.
constexpr float kGain = 0.1264176f, kAbove = 21.930904f, kBelow = 2.801226f, kClamp = 3.296886f;

// kStretch tanh(x / kStretch) / kGain. It stays a fraction so that callers can share a division among several.
template <int kStretch>
inline Fraction scaled_tanh(Floats x) {
  constexpr float k = kStretch;
  x = clamped(x, kClamp * k);
  const Floats square = x * x;
  return {x * (square + kAbove * k * k), square + kBelow * k * k};
}

// 4 sigmoid(x) / kGain
inline Fraction scaled_sigmoid(Floats x) {
  const Fraction half = scaled_tanh<2>(x);
  return {half.above + 2 / kGain * half.below, half.below};
}

// Two passes, because one long chain of dependent steps would leave the CPU idle.
inline void lstm_cell(Planes gates, int units, int tokens, Planes cells, uint8_t* hidden) {
  for (int unit = 0; unit < units; ++unit) {
    for (int token = 0; token < whole_steps(tokens); token += kLanes<float>) {
      const Fraction input = scaled_sigmoid(load(gates[unit] + token));
      const Fraction forget = scaled_sigmoid(load(gates[units + unit] + token));
      const Fraction update = scaled_tanh<1>(load(gates[2 * units + unit] + token));
      const Floats below = input.below * update.below;
      const Floats kept = forget.above * below * load(cells[unit] + token);
      const Floats added = input.above * update.above * forget.below * kGain;
      store(cells[unit] + token, (kept + added) / (below * forget.below * (4 / kGain)));
    }
  }
  for (int unit = 0; unit < units; unit += kQuad) {
    for (int token = 0; token < whole_steps(tokens); token += kLanes<float>) {
      Vector<uint32_t> quads{};
#pragma GCC unroll 4
      for (int k = 0; k < kQuad; ++k) {
        const Fraction output = scaled_sigmoid(load(gates[3 * units + unit + k] + token));
        const Fraction state = scaled_tanh<1>(load(cells[unit + k] + token));
        const Floats product = output.above * state.above / (output.below * state.below);
        quads |= codes_of(product * (kLargestCode * kGain * kGain / 4)) << 8 * k;
      }
      store(hidden + unit * kStrip + token * kQuad, quads);
    }
  }
}

inline void mean_codes(const uint8_t* codes, size_t stride, int count, size_t size, uint8_t* mean) {
  using Shorts = Vector<uint16_t>;
  if (count == 1) return void(__builtin_memcpy(mean, codes, size));
  if (count == 2) {  // two codes add up within a byte
    for (size_t i = 0; i < size; i += kVectorBytes) {
      store(mean + i, ((Shorts)load(codes + i) + (Shorts)load(codes + stride + i) + 0x0101) >> 1 & 0x7F7F);
    }
    return;
  }
  const auto share = static_cast<uint16_t>((512 + count / 2) / count);
  for (size_t i = 0; i < size; i += kVectorBytes) {
    Shorts even{}, odd{};
    for (int array = 0; array < count; ++array) {
      const auto pairs = (Shorts)load(codes + array * stride + i);
      even += pairs & 0xFF;
      odd += pairs >> 8;
    }
    store(mean + i, (even * share + 256) >> 9 | (odd * share + 256) >> 9 << 8);
  }
}

inline void argmax(Planes values, int rows, int tokens, int32_t* best) {
  constexpr int kVectors = kTokenStep / kLanes<float>;
  for (int token = 0; token < whole_steps(tokens); token += kTokenStep) {
    Floats most[kVectors];
    Ints places[kVectors] = {}, place{};
    for (int v = 0; v < kVectors; ++v) most[v] = load(values[0] + token + v * kLanes<float>);
    for (int row = 1; row < rows; ++row) {
      place += 1;
      for (int v = 0; v < kVectors; ++v) {
        const Floats value = load(values[row] + token + v * kLanes<float>);
        places[v] = larger((value > most[v]) & place, places[v]);
        most[v] = larger(value, most[v]);
      }
    }
    for (int v = 0; v < kVectors; ++v) store(best + token + v * kLanes<float>, places[v]);
  }
}

}  // namespace hdcore::HDCORE_ISA
