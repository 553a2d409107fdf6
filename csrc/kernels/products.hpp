// Matrix products, a register tile at a time. Part of kernels.isa.cpp.
#pragma once

#include "kernels/kernels.hpp"
#include "kernels/simd.hpp"

namespace hdcore::HDCORE_ISA {

// Adds to each 32-bit lane the dot product of its four codes (0 to 127) and four weights (int8).
inline Ints add_dot4(Ints sum, Ints codes, Ints weights) {
#if defined(__AVX512VNNI__)
  sum = (Ints)_mm512_dpbusd_epi32((__m512i)sum, (__m512i)codes, (__m512i)weights);
#elif defined(__AVX512F__)
  sum += (Ints)_mm512_madd_epi16(_mm512_maddubs_epi16((__m512i)codes, (__m512i)weights), _mm512_set1_epi16(1));
#elif defined(__AVX2__)
  sum += (Ints)_mm256_madd_epi16(_mm256_maddubs_epi16((__m256i)codes, (__m256i)weights), _mm256_set1_epi16(1));
#else
  using Shorts = Vector<int16_t>;
  const Shorts c = (Shorts)codes, w = (Shorts)weights;
  const Ints pairs = (Ints)((c & 0xFF) * ((Shorts)((Vector<uint16_t>)w << 8) >> 8) + (c >> 8) * (w >> 8));
  sum += ((Ints)((Vector<uint32_t>)pairs << 16) >> 16) + (pairs >> 16);
#endif
#ifdef __AVX2__
  asm("" : "+v"(sum));  // or GCC copies each sum between registers, and spills
#endif
  return sum;
}

inline int32_t dot(const uint8_t* codes, const int8_t* weights, int width) {
  Ints sums{};
  int i = 0;
  for (; i + kVectorBytes <= width; i += kVectorBytes) {
    sums = add_dot4(sums, (Ints)load(codes + i), (Ints)load(weights + i));
  }
  int32_t sum = across_lanes(sums, [](Ints a, Ints b) { return a + b; })[0];
  for (; i < width; ++i) sum += codes[i] * weights[i];
  return sum;
}

// As many sums as the registers hold beside the operands.
constexpr int kTileRows = kVectorBytes == 64 ? 6 : kVectorBytes == 32 ? 5 : 2;
constexpr int kTileVectors = kVectorBytes == 32 ? 2 : 4;
constexpr int kWidth = kLanes<float>;

template <int kRows>
void multiply_tile(const Activations& input, int row, const PackedWeights& weights, int column,
                   const Rows<const float>& addend, const Rows<float>& out) {
  const uint8_t* codes[kRows];
  for (int r = 0; r < kRows; ++r) codes[r] = input.codes[row + r];
  const int8_t* panels[kTileVectors];
  for (int v = 0; v < kTileVectors; ++v) {
    const size_t panel = column / kPanel + v * kWidth / kPanel;
    panels[v] = weights.codes + panel * kPanel * weights.inputs + v * kWidth % kPanel * 4;
  }
  Ints sums[kRows][kTileVectors] = {};
  const size_t inputs = weights.inputs;
  size_t k = 0;
  do {
    Ints w[kTileVectors];
#pragma GCC unroll 8
    for (int v = 0; v < kTileVectors; ++v) w[v] = (Ints)load(panels[v] + k * kPanel);
#pragma GCC unroll 8
    for (int r = 0; r < kRows; ++r) {
      int32_t four;
      __builtin_memcpy(&four, codes[r] + k, 4);
#pragma GCC unroll 8
      for (int v = 0; v < kTileVectors; ++v) sums[r][v] = add_dot4(sums[r][v], broadcast(four), w[v]);
    }
  } while ((k += 4) < inputs);
  const float *column_sums = weights.sums + column, *column_scales = weights.scales + column;
#pragma GCC unroll 8
  for (int r = 0; r < kRows; ++r) {
    const Scale scale = input.scales ? input.scales[input.codes.number(row + r)] : kUnitScale;
    const float* from = addend[row + r] + column;
    float* to = out[row + r] + column;
#pragma GCC unroll 8
    for (int v = 0; v < kTileVectors; ++v) {
      const int at = v * kWidth;
      const Floats dot = __builtin_convertvector(sums[r][v], Floats) * scale.step + load(column_sums + at) * scale.low;
      store(to + at, dot * load(column_scales + at) + load(from + at));
    }
  }
}

// Calls tile(integral_constant<rows>) for a run-time `rows` of at most kRows.
template <int kRows, class Tile>
inline void with_rows(int rows, Tile tile) {
  if (rows >= kRows) return tile(std::integral_constant<int, kRows>());
  if constexpr (kRows > 1) with_rows<kRows - 1>(rows, tile);
}

// Columns are the outer loop, so a strip of weights stays in the first-level cache while all rows pass.
inline void multiply(Activations input, int rows, PackedWeights weights, Rows<const float> addend, Rows<float> out) {
  for (int column = 0; column < weights.columns; column += kTileVectors * kWidth) {
    for (int row = 0; row < rows; row += kTileRows) {
      with_rows<kTileRows>(rows - row, [&](auto n) { multiply_tile<n()>(input, row, weights, column, addend, out); });
    }
  }
}

inline void multiply_floats(Rows<const float> left, int rows, int depth, const float* right, int columns, float* out) {
  constexpr int kRows = 8;
  for (int column = 0; column < columns; column += kWidth) {
    for (int row = 0; row < rows; row += kRows) {
      const float* from[kRows];
      for (int r = 0; r < kRows; ++r) from[r] = left[smaller(row + r, rows - 1)];
      Floats sums[kRows] = {};
      for (int k = 0; k < depth; ++k) {
        const Floats factor = load(right + k * columns + column);
#pragma GCC unroll 8
        for (int r = 0; r < kRows; ++r) sums[r] += factor * from[r][k];
      }
      for (int r = 0; r < kRows && row + r < rows; ++r) store(out + (row + r) * columns + column, sums[r]);
    }
  }
}

}  // namespace hdcore::HDCORE_ISA
