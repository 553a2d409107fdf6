// Matrix products, a register tile at a time. Part of kernels.isa.cpp.
#pragma once

#include "kernels/kernels.hpp"
#include "kernels/simd.hpp"

namespace hdcore::HDCORE_ISA {

// Adds the two 16-bit halves of each lane.
inline Ints add_halves(Ints halves) {
#if defined(__AVX512F__)
  return (Ints)_mm512_madd_epi16((__m512i)halves, _mm512_set1_epi16(1));
#elif defined(__AVX2__)
  return (Ints)_mm256_madd_epi16((__m256i)halves, _mm256_set1_epi16(1));
#else
  return ((Ints)((Vector<uint32_t>)halves << 16) >> 16) + (halves >> 16);
#endif
}

// A running sum in each lane: 32 bits with VNNI, and otherwise two 16-bit halves, which may wrap on the way.
// The steps are assembly because, given intrinsics, GCC copies and spills the sums.
#if defined(__AVX512VNNI__)
inline Ints begin_sum(Ints halves) { return add_halves(halves); }
inline Ints end_sum(Ints sum) { return sum; }
#else
inline Ints begin_sum(Ints halves) { return halves; }
inline Ints end_sum(Ints sum) { return add_halves(sum); }
#endif

// Adds to each lane the products of its four codes and four weights.
inline Ints add_products(Ints sum, Ints codes, Ints weights) {
#if defined(__AVX512VNNI__)
  asm("vpdpbusd %2, %1, %0" : "+v"(sum) : "v"(codes), "v"(weights));
#elif defined(__AVX2__)
  Ints pairs;
  asm("vpmaddubsw %3, %2, %1; vpaddw %1, %0, %0" : "+v"(sum), "=&v"(pairs) : "v"(codes), "v"(weights));
#else
  using Shorts = Vector<int16_t>;
  using Wrapping = Vector<uint16_t>;
  const Shorts c = (Shorts)codes, w = (Shorts)weights;
  sum = (Ints)((Wrapping)sum + (Wrapping)((c & 0xFF) * ((Shorts)((Wrapping)w << 8) >> 8) + (c >> 8) * (w >> 8)));
#endif
  return sum;
}

inline int32_t dot(const uint8_t* codes, const int8_t* weights, int width) {
  Ints sums{};
  int i = 0;
  for (; i + kVectorBytes <= width; i += kVectorBytes) {
    sums += end_sum(add_products(Ints{}, (Ints)load(codes + i), (Ints)load(weights + i)));
  }
  int32_t sum = across_lanes(sums, [](Ints a, Ints b) { return a + b; })[0];
  for (; i < width; ++i) sum += codes[i] * weights[i];
  return sum;
}

// As many sums as the registers hold beside the operands.
constexpr int kTileRows = kVectorBytes == 64 ? 6 : kVectorBytes == 32 ? 5 : 2;
constexpr int kTileVectors = kVectorBytes == 32 ? 2 : 4;
constexpr int kWidth = kLanes<float>;

// Looked up once for each row, so that the tiles have no branches.
struct RowPlan {
  const uint8_t* codes;
  const float* addend;
  float* out;
  float step, middle;
};

// Sums the span of inputs from `k` on. Earlier spans' sums come in `partial`, and go there again unless it is the last.
// A function of its own, so that nothing else competes with the sums for registers.
template <int kRows, bool kFirst, bool kLast, bool kUnit>
__attribute__((noinline)) void multiply_span(const RowPlan* rows, const PackedWeights& weights, size_t column, size_t k,
                                             Ints* partial) {
  const size_t inputs = weights.inputs, end = kLast ? inputs : k + kSpan;
  const int8_t* panel = weights.codes + column * inputs;
  const int16_t* starts = weights.starts + 2 * (k / kSpan * weights.columns + column);
  Ints sums[kRows * kTileVectors];
#pragma GCC unroll 32
  for (int i = 0; i < kRows * kTileVectors; ++i)
    sums[i] = begin_sum((Ints)load(starts + i % kTileVectors * 2 * kWidth));
  do {
    Ints w[kTileVectors];
#pragma GCC unroll 8
    for (int v = 0; v < kTileVectors; ++v) {
      w[v] = (Ints)load(panel + (v * kWidth / kPanel * inputs + k) * kPanel + v * kWidth % kPanel * 4);
    }
#pragma GCC unroll 8
    for (int r = 0; r < kRows; ++r) {
      int32_t four;
      __builtin_memcpy(&four, rows[r].codes + k, 4);
#pragma GCC unroll 8
      for (int v = 0; v < kTileVectors; ++v) {
        sums[r * kTileVectors + v] = add_products(sums[r * kTileVectors + v], broadcast(four), w[v]);
      }
    }
  } while ((k += 4) < end);

  const float *scales = weights.scales + column, *column_sums = weights.sums + column;
#pragma GCC unroll 8
  for (int r = 0; r < kRows; ++r) {
    const RowPlan row = rows[r];
#pragma GCC unroll 8
    for (int v = 0; v < kTileVectors; ++v) {
      const int i = r * kTileVectors + v, at = v * kWidth;
      const Ints sum = kFirst ? end_sum(sums[i]) : end_sum(sums[i]) + partial[i];
      if constexpr (kLast) {
        Floats product = __builtin_convertvector(sum, Floats) * row.step;
        if constexpr (!kUnit) product += load(column_sums + at) * row.middle;
        store(row.out + column + at, product * load(scales + at) + load(row.addend + column + at));
      } else {
        partial[i] = sum;
      }
    }
  }
}

template <int kRows, bool kUnit>
inline void multiply_tile(const RowPlan* rows, const PackedWeights& weights, int column) {
  Ints partial[kRows * kTileVectors];
  if (weights.inputs <= kSpan) return multiply_span<kRows, true, true, kUnit>(rows, weights, column, 0, partial);
  multiply_span<kRows, true, false, true>(rows, weights, column, 0, partial);
  int k = kSpan;
  for (; k + kSpan < weights.inputs; k += kSpan)
    multiply_span<kRows, false, false, true>(rows, weights, column, k, partial);
  multiply_span<kRows, false, true, kUnit>(rows, weights, column, k, partial);
}

// Calls tile(integral_constant<rows>) for a run-time `rows` of at most kRows.
template <int kRows, class Tile>
inline void with_rows(int rows, Tile tile) {
  if (rows >= kRows) return tile(std::integral_constant<int, kRows>());
  if constexpr (kRows > 1) with_rows<kRows - 1>(rows, tile);
}

// Columns are the outer loop, so a strip of weights stays in the first-level cache while all rows pass.
inline void multiply(Activations input, int rows, PackedWeights weights, Rows<const float> addend, Rows<float> out) {
  constexpr int kBlockRows = 60;
  RowPlan plans[kBlockRows];
  for (int first = 0; first < rows; first += kBlockRows) {
    const int count = smaller(rows - first, kBlockRows);
    for (int i = first; i < first + count; ++i) {
      const Scale scale = input.scales ? input.scales[input.codes.number(i)] : kUnitScale;
      plans[i - first] = {input.codes[i], addend[i], out[i], scale.step, scale.low + kMiddleCode * scale.step};
    }
    for (int column = 0; column < weights.columns; column += kTileVectors * kWidth) {
      for (int row = 0; row < count; row += kTileRows) {
        with_rows<kTileRows>(count - row, [&](auto n) {
          (input.scales ? multiply_tile<n(), false> : multiply_tile<n(), true>)(plans + row, weights, column);
        });
      }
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
