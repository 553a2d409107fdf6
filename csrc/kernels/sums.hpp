// A running sum, in each lane, of the products of four codes and four weights. Part of kernels.isa.cpp.
//
// A Sum begins with two 16-bit halves. Where it goes on in 16 bits, they may wrap on the way.
// The x86 steps are assembly because, given intrinsics, GCC copies and spills the sums.
#pragma once

#include "kernels/simd.hpp"

namespace hdcore::HDCORE_ISA {

inline Ints add_halves(Ints halves) {
#if defined(__AVX512F__)
  return (Ints)_mm512_madd_epi16((__m512i)halves, _mm512_set1_epi16(1));
#elif defined(__AVX2__)
  return (Ints)_mm256_madd_epi16((__m256i)halves, _mm256_set1_epi16(1));
#else
  return ((Ints)((Vector<uint32_t>)halves << 16) >> 16) + (halves >> 16);
#endif
}

#if defined(__AVX512VNNI__) || (defined(HDCORE_NEON) && defined(__ARM_FEATURE_DOTPROD))

struct Sum {
  static constexpr int kChains = 2;  // a step takes several cycles, so two sums take turns
  Ints whole;

  void begin(Ints halves) { whole = add_halves(halves); }
#ifdef HDCORE_NEON
  void add(Ints codes, Ints weights) { whole = vdotq_s32(whole, (int8x16_t)codes, (int8x16_t)weights); }
#else
  void add(Ints codes, Ints weights) { asm("vpdpbusd %2, %1, %0" : "+v"(whole) : "v"(codes), "v"(weights)); }
#endif
  Ints end() const { return whole; }
};

#elif defined(HDCORE_NEON)

struct Sum {
  static constexpr int kChains = 1;
  int16x8_t low, high;  // a quarter-sum for each weight

  void begin(Ints halves) {
    low = vzip1q_s16((int16x8_t)halves, int16x8_t{});
    high = vzip2q_s16((int16x8_t)halves, int16x8_t{});
  }
  void add(Ints codes, Ints weights) {
    low = vmlal_s8(low, vget_low_s8((int8x16_t)codes), vget_low_s8((int8x16_t)weights));
    high = vmlal_high_s8(high, (int8x16_t)codes, (int8x16_t)weights);
  }
  Ints end() const { return vpaddlq_s16(vpaddq_s16(low, high)); }
};

#else

struct Sum {
  static constexpr int kChains = 1;
  Ints halves;

  void begin(Ints start) { halves = start; }
  void add(Ints codes, Ints weights) {
#ifdef __AVX2__
    Ints pairs;
    asm("vpmaddubsw %3, %2, %1; vpaddw %1, %0, %0" : "+v"(halves), "=&v"(pairs) : "v"(codes), "v"(weights));
#else
    using Shorts = Vector<int16_t>;
    using Wrapping = Vector<uint16_t>;
    const Shorts c = (Shorts)codes, w = (Shorts)weights;
    halves =
        (Ints)((Wrapping)halves + (Wrapping)((c & 0xFF) * ((Shorts)((Wrapping)w << 8) >> 8) + (c >> 8) * (w >> 8)));
#endif
  }
  Ints end() const { return add_halves(halves); }
};

#endif

}  // namespace hdcore::HDCORE_ISA
