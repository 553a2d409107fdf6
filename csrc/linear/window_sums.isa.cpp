#include "linear/window_sums.hpp"

#include "kernels/simd.hpp"

namespace hdcore::HDCORE_ISA {
namespace {

inline Floats widened(const float* weights) { return load(weights); }

inline Ints widened(const int16_t* weights) {
#if defined(__AVX512F__)
  return (Ints)_mm512_maskz_cvtepi16_epi32(0xFFFF, _mm256_loadu_si256(reinterpret_cast<const __m256i*>(weights)));
#elif defined(__AVX2__)
  return (Ints)_mm256_cvtepi16_epi32(_mm_loadu_si128(reinterpret_cast<const __m128i*>(weights)));
#else
  Vector<int16_t, kLanes<float> > narrow;
  __builtin_memcpy(&narrow, weights, sizeof narrow);
  return __builtin_convertvector(narrow, Ints);
#endif
}

template <int kVectors, class Weight>
inline void sum_strip(const Weight* weights, const uint32_t* places, size_t count, float* out) {
  decltype(widened(weights)) sums[kVectors] = {};
  for (size_t i = 0; i < count; ++i) {
    for (int v = 0; v < kVectors; ++v) sums[v] += widened(weights + places[i] + v * kLanes<float>);
  }
  for (int v = 0; v < kVectors; ++v) store(out + v * kLanes<float>, __builtin_convertvector(sums[v], Floats));
}

template <class Weight>
void sum_windows(const Weight* weights, const uint32_t* places, size_t count, int classes, float* sums) {
  constexpr int kStep = kLanes<float>;
  int c = 0;
  for (; c + 3 * kStep < classes; c += 4 * kStep) sum_strip<4>(weights + c, places, count, sums + c);
  for (; c + kStep < classes; c += 2 * kStep) sum_strip<2>(weights + c, places, count, sums + c);
  if (c < classes) sum_strip<1>(weights + c, places, count, sums + c);
}

template <class Weight>
constexpr WindowSums<Weight> kSums{sum_windows<Weight>};

}  // namespace
}  // namespace hdcore::HDCORE_ISA

namespace hdcore {

template <>
const WindowSums<float>& table_for<WindowSums<float>, kThisIsa>() {
  return HDCORE_ISA::kSums<float>;
}

template <>
const WindowSums<int16_t>& table_for<WindowSums<int16_t>, kThisIsa>() {
  return HDCORE_ISA::kSums<int16_t>;
}

}  // namespace hdcore
