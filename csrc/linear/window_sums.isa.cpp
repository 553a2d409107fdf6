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
  decltype(widened(weights)) sums[kVectors];
#pragma GCC unroll 16
  for (int v = 0; v < kVectors; ++v) sums[v] = decltype(widened(weights)){};
  for (size_t i = 0; i < count; ++i) {
#pragma GCC unroll 16
    for (int v = 0; v < kVectors; ++v) sums[v] += widened(weights + places[i] + v * kLanes<float>);
  }
#pragma GCC unroll 16
  for (int v = 0; v < kVectors; ++v) store(out + v * kLanes<float>, __builtin_convertvector(sums[v], Floats));
}

// As few passes as the registers allow: memory gives a window's cache lines far faster together than one by one.
template <class Weight>
void sum_windows(const Weight* weights, const uint32_t* places, size_t count, int classes, float* sums) {
  constexpr int kWidest = 14;  // vectors: all but two of AVX2's registers
  constexpr int kStep = kLanes<float>;
  int c = 0;
  for (; classes - c > kWidest * kStep; c += kWidest * kStep) sum_strip<kWidest>(weights + c, places, count, sums + c);
  const int left = (classes - c + kStep - 1) / kStep;
  [&]<int... k>(std::integer_sequence<int, k...>) {
    ((left == k + 1 ? sum_strip<k + 1>(weights + c, places, count, sums + c) : void()), ...);
  }(std::make_integer_sequence<int, kWidest>());
}

template <class Weight>
void sum_fours(const Weight* weights, const uint32_t* places, size_t count, float* out) {
  using Sums = Vector<decltype(Weight{} + 0), 4>;
  Sums sums{};
#pragma GCC unroll 4
  for (size_t i = 0; i < count; ++i) {
    const Weight* window = weights + places[i];
#ifdef __AVX2__
    if constexpr (std::is_same_v<Weight, int16_t>) {
      sums += (Sums)_mm_cvtepi16_epi32(_mm_loadl_epi64(reinterpret_cast<const __m128i*>(window)));
      continue;
    }
#endif
    Vector<Weight, 4> narrow;
    __builtin_memcpy(&narrow, window, sizeof narrow);
    sums += __builtin_convertvector(narrow, Sums);
  }
  store(out, __builtin_convertvector(sums, Vector<float, 4>));
}

int best_class(const float* scores, const float* mask, int classes) {
  Maximum<float> best;
  for (int c = 0; c < classes; c += kLanes<float>) best.see(load(scores + c) + load(mask + c), c);
  return best.value() > -__builtin_inff() ? best.index() : -1;
}

constexpr BestClass kBestClass{best_class};

template <class Weight>
constexpr WindowSums<Weight> kSums{sum_windows<Weight>, sum_fours<Weight>};

}  // namespace
}  // namespace hdcore::HDCORE_ISA

namespace hdcore {

template <>
const BestClass& table_for<BestClass, kThisIsa>() {
  return HDCORE_ISA::kBestClass;
}

template <>
const WindowSums<float>& table_for<WindowSums<float>, kThisIsa>() {
  return HDCORE_ISA::kSums<float>;
}

template <>
const WindowSums<int16_t>& table_for<WindowSums<int16_t>, kThisIsa>() {
  return HDCORE_ISA::kSums<int16_t>;
}

}  // namespace hdcore
