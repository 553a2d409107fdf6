// Element-wise steps of the network. Part of kernels.isa.cpp.
#pragma once

#include "kernels/kernels.hpp"
#include "kernels/simd.hpp"

namespace hdcore::HDCORE_ISA {

// Rounds down. NaN, which only a damaged model can cause, becomes 0.
inline void store_codes(uint8_t* to, Floats values) {
  const Ints codes = __builtin_convertvector(smaller(larger(values, Floats{}), broadcast(127.0f)), Ints);
#if defined(__AVX2__) && !defined(__AVX512F__)
  const __m128i shorts = _mm_packs_epi32(_mm256_castsi256_si128((__m256i)codes),  // GCC would go lane by lane
                                         _mm256_extracti128_si256((__m256i)codes, 1));
  store(to, _mm_cvtsi128_si64(_mm_packus_epi16(shorts, shorts)));
#else
  store(to, __builtin_convertvector(codes, Vector<uint8_t, kLanes<float> >));
#endif
}

inline Scale quantise(const float* values, int width, float floor, uint8_t* codes) {
  Floats lows = load(values), highs = lows;
  for (int i = kLanes<float>; i < width; i += kLanes<float>) {
    lows = smaller(lows, load(values + i));
    highs = larger(highs, load(values + i));
  }
  const float low = larger(smallest_lane(lows)[0], floor);
  const float range = larger(largest_lane(highs)[0] - low, 1e-6f), inverse = 127 / range;
  for (int i = 0; i < width; i += kLanes<float>) store_codes(codes + i, (load(values + i) - low) * inverse + 0.5f);
  return {low, range / 127};
}

inline void rectify(float* values, int width) {
  for (int i = 0; i < width; i += kLanes<float>) store(values + i, larger(load(values + i), Floats{}));
}

inline void add_scaled(const int8_t* __restrict codes, float scale, int width, float* __restrict sum) {
  for (int i = 0; i < width; ++i) sum[i] += scale * codes[i];
}

struct Fraction {
  Floats above, below;
};

// 15 kShrink tanh(x / kShrink), by the [5/4] Pade approximant, which reaches 1 at the clamp. tanh is off by less than
// 0.0014. The shrinking is folded into the constants. It stays a fraction so that callers can share a division among
// several.
template <int kShrink>
inline Fraction tanh15(Floats x) {
  constexpr float k = kShrink, k2 = k * k;
  x = smaller(larger(x, broadcast(-3.6467f * k)), broadcast(3.6467f * k));
  const Floats square = x * x;
  return {x * ((square + 105 * k2) * square + 945 * k2 * k2), (square + 28 * k2) * square + 63 * k2 * k2};
}

// 60 sigmoid(x)
inline Fraction sigmoid60(Floats x) {
  const Fraction half = tanh15<2>(x);
  return {half.above + 30.0f * half.below, half.below};
}

inline void lstm_cell(const float* gates, int width, float* cell, uint8_t* hidden) {
  // Two passes, because one long chain of dependent steps would leave the CPU idle.
  for (int i = 0; i < width; i += kLanes<float>) {
    const Fraction input = sigmoid60(load(gates + i)), forget = sigmoid60(load(gates + width + i));
    const Fraction update = tanh15<1>(load(gates + 2 * width + i));
    const Floats added = input.above * update.above / (input.below * update.below * 15.0f);
    store(cell + i, (forget.above / forget.below * load(cell + i) + added) * (1.0f / 60));
  }
  for (int i = 0; i < width; i += kLanes<float>) {
    const Fraction output = sigmoid60(load(gates + 3 * width + i)), state = tanh15<1>(load(cell + i));
    const Floats product = output.above * state.above / (output.below * state.below);
    store_codes(hidden + i, product * (63.0f / 900) + (kMiddleCode + 0.5f));
  }
}

inline int argmax(const float* values, int size) {
  Maximum<float> best;
  for (int i = 0; i < size; i += kLanes<float>) {
    best.see(lane_numbers<int32_t>() < size - i ? load(values + i) : broadcast(-__builtin_inff()), i);
  }
  return best.index();
}

}  // namespace hdcore::HDCORE_ISA
