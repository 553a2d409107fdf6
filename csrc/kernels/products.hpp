// Matrix products, a register tile at a time. Part of kernels.isa.cpp.
#pragma once

#include "kernels/kernels.hpp"
#include "kernels/sums.hpp"

namespace hdcore::HDCORE_ISA {

constexpr int kWidth = kLanes<float>;
constexpr int kTileTokens = 8 * kWidth < kStrip ? 8 * kWidth : kStrip;  // as many sums as the registers hold

inline Ints broadcast_bytes(const void* four) {
  int32_t value;
  __builtin_memcpy(&value, four, sizeof value);
  return broadcast(value);
}

template <int kVectors>
__attribute__((always_inline)) inline void add_block(SparseMatrix::Block const& block, const uint8_t* codes,
                                                     Sum* sums) {
  const Ints weights = broadcast_bytes(block.weights);
#pragma GCC unroll 8
  for (int v = 0; v < kVectors; ++v) sums[v].add((Ints)load(codes + block.offset + v * kVectorBytes), weights);
}

// Takes the span's blocks, and gives their sum for each vector of tokens.
template <int kVectors>
__attribute__((always_inline)) inline void sum_span(const SparseMatrix::Span& span, const SparseMatrix::Block*& block,
                                                    const uint8_t* codes, Ints* totals) {
  Sum sums[Sum::kChains * kVectors];
#pragma GCC unroll 16
  for (int v = 0; v < Sum::kChains * kVectors; ++v) sums[v].begin(v < kVectors ? broadcast_bytes(span.starts) : Ints{});
  const SparseMatrix::Block* end = block + span.blocks;
  if (span.blocks % 2) add_block<kVectors>(*block++, codes, sums);
  for (; block < end; block += 2) {
    add_block<kVectors>(block[0], codes, sums);
    add_block<kVectors>(block[1], codes, sums + (Sum::kChains - 1) * kVectors);
  }
#pragma GCC unroll 8
  for (int v = 0; v < kVectors; ++v) {
    totals[v] = sums[v].end();
    if constexpr (Sum::kChains == 2) totals[v] += sums[kVectors + v].end();
  }
}

template <int kVectors, Result kResult>
__attribute__((always_inline)) inline void finish_row(const SparseMatrix::Row& row, const Ints* totals,
                                                      const float* steps, Planes out) {
  float* to = out[row.output];
  const Floats scale = broadcast(row.scale), bias = broadcast(row.bias);
#pragma GCC unroll 8
  for (int v = 0; v < kVectors; ++v) {
    Floats value = __builtin_convertvector(totals[v], Floats) * (load(steps + v * kWidth) * scale) + bias;
    if constexpr (kResult == Result::add) value += load(to + v * kWidth);
    if constexpr (kResult == Result::rectify) value = larger(value, Floats{});
    store(to + v * kWidth, value);
  }
}

// All the rows, for kVectors vectors of tokens. Most rows have one span, whose sums never leave the registers.
template <int kVectors, Result kResult>
void multiply_tile(SparseMatrix matrix, const uint8_t* codes, const float* steps, Planes out) {
  const SparseMatrix::Span* span = matrix.spans;
  const SparseMatrix::Block* block = matrix.blocks;
  for (const SparseMatrix::Row* row = matrix.rows; row < matrix.rows + matrix.outputs; ++row) {
    Ints totals[kVectors];
    if (row->spans == 1) {
      sum_span<kVectors>(*span++, block, codes, totals);
      finish_row<kVectors, kResult>(*row, totals, steps, out);
      continue;
    }
    Ints all[kVectors] = {};
    for (const SparseMatrix::Span* end = span + row->spans; span < end; ++span) {
      sum_span<kVectors>(*span, block, codes, totals);
#pragma GCC unroll 8
      for (int v = 0; v < kVectors; ++v) all[v] += totals[v];
    }
    finish_row<kVectors, kResult>(*row, all, steps, out);
  }
}

// The narrowest tile that holds `tokens`, or else the widest.
template <Result kResult, int kTokens = kTileTokens>
inline auto tile_for(int tokens) -> decltype(&multiply_tile<1, kResult>) {
  constexpr int kNarrower = kTokens > kTokenStep ? kTokens - kTokenStep : kTokens / 2;
  if constexpr (kNarrower >= kWidth) {
    if (tokens <= kNarrower) return tile_for<kResult, kNarrower>(tokens);
  }
  return multiply_tile<kTokens / kWidth, kResult>;
}

inline void multiply(SparseMatrix matrix, Strip input, Result result, Planes out) {
  for (int first = 0; first < input.tokens; first += kTileTokens) {
    const int left = input.tokens - first;
    const auto tile = result == Result::set   ? tile_for<Result::set>(left)
                      : result == Result::add ? tile_for<Result::add>(left)
                                              : tile_for<Result::rectify>(left);
    tile(matrix, input.codes + first * kQuad, input.steps + first, out.from(0, first));
  }
}

inline void multiply_one(FullMatrix matrix, const uint8_t* codes, float step, bool unscaled, float* out) {
  constexpr int kVectors = kTileTokens / kWidth;
  for (int first = 0; first < matrix.outputs; first += kTileTokens) {
    const int8_t* weights = matrix.weights + first / kStrip * kStrip * matrix.inputs + first % kStrip * kQuad;
    const int16_t* starts = matrix.starts + 2 * first;
    Ints totals[kVectors] = {};
    for (int input = 0; input < matrix.inputs; starts += 2 * matrix.outputs) {
      Sum sums[kVectors];
#pragma GCC unroll 8
      for (int v = 0; v < kVectors; ++v) sums[v].begin((Ints)load(starts + 2 * v * kWidth));
      for (const int end = input + matrix.span_inputs; input < end; input += kQuad, weights += kStrip * kQuad) {
        const Ints quad = broadcast_bytes(codes + input);
#pragma GCC unroll 8
        for (int v = 0; v < kVectors; ++v) sums[v].add(quad, (Ints)load(weights + v * kVectorBytes));
      }
#pragma GCC unroll 8
      for (int v = 0; v < kVectors; ++v) totals[v] += sums[v].end();
    }
#pragma GCC unroll 8
    for (int v = 0; v < kVectors; ++v) {
      const int at = first + v * kWidth;
      const Floats total = __builtin_convertvector(totals[v], Floats), before = load(out + at);
      const Floats scale = step * load(matrix.scales + at), bias = load(matrix.biases + at);
      store(out + at, unscaled ? (total + before) * scale + bias : total * scale + bias + before);
    }
  }
}

inline void pair_products(Planes left, Planes right, int depth, int size, Planes out) {
  constexpr int kRows = 8;
  for (int column = 0; column < size; column += kWidth) {
    for (int row = 0; row < size; row += kRows) {
      Floats sums[kRows] = {};
      for (int k = 0; k < depth; ++k) {
        const Floats factor = load(right[k] + column);
#pragma GCC unroll 8
        for (int r = 0; r < kRows; ++r) sums[r] += factor * left[k][row + r];
      }
#pragma GCC unroll 8
      for (int r = 0; r < kRows; ++r) store(out[row + r] + column, sums[r]);
    }
  }
}

}  // namespace hdcore::HDCORE_ISA
