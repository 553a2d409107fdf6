// Sparse int8 matrix products and the vector maths around them.
//
// Each lane of a vector holds another token, so no step looks across lanes, and a weight that is zero costs nothing.
// Without dot-product instructions, products are fastest summed in 16 bits. So activations are 7-bit codes, and Dense
// bounds the weights such that no half-sum over a span can overflow. The integer sums are then exact on every
// instruction set; the float steps run in a fixed order, so all sets give the same bits.
#pragma once

#include <cstddef>
#include <cstdint>

namespace hdcore {

inline constexpr int kStrip = 64;      // the most tokens that are worked on side by side
inline constexpr int kTokenStep = 16;  // kernels may round a number of tokens up to a multiple of this
inline constexpr int kQuad = 4;        // inputs that are stored, and multiplied, together

// A code c stands for (c - kZeroCode) times a step.
inline constexpr int kZeroCode = 64, kLargestCode = 63;

// Weights 0 and 1 of each block go to one half-sum, and 2 and 3 to the other.
inline constexpr int kMostWeightInHalfSum = INT16_MAX / kZeroCode;

struct Strip {
  const uint8_t* codes;  // [input / kQuad][kStrip][kQuad]
  const float* steps;    // for each token
  int tokens;
};

// Floats as [row][token].
struct Planes {
  float* data;
  size_t stride;

  __attribute__((always_inline)) float* operator[](size_t row) const { return data + row * stride; }
  __attribute__((always_inline)) Planes from(size_t row, size_t token) const { return {(*this)[row] + token, stride}; }
};

// Rows take their spans, and spans their blocks, in order.
struct SparseMatrix {
  struct Row {
    int32_t output, spans;
    float scale, bias;
  };
  struct Span {
    int32_t blocks;
    int16_t starts[2];  // -kZeroCode times each half-sum's weights, which centres the codes
  };
  struct Block {
    uint32_t offset;  // of its inputs among a strip's codes
    int8_t weights[kQuad];
  };
  const Row* rows;
  const Span* spans;
  const Block* blocks;
  int outputs;
};

// The same weights with their zeros, for one token at a time: each lane of a vector then holds another output.
struct FullMatrix {
  const int8_t* weights;  // [output / kStrip][input / kQuad][kStrip][kQuad]
  const int16_t* starts;  // [span][output][2], as in a SparseMatrix::Span
  const float *scales, *biases;
  int outputs, inputs, span_inputs;  // `outputs` is a multiple of kStrip, and `inputs` of `span_inputs`
};

enum class Result { set, add, rectify };

struct Kernels {
  void (*multiply)(SparseMatrix matrix, Strip input, Result result, Planes out);
  // Adds to `out`, with the same bits as `multiply`. If `out` holds the integer sums over other inputs, it is
  // `unscaled`, and the products are added before the scale and the bias are applied.
  void (*multiply_one)(FullMatrix matrix, const uint8_t* codes, float step, bool unscaled, float* out);
  // Gives each token the finest step that holds its values.
  void (*quantise)(Planes values, int width, int tokens, uint8_t* codes, float* steps);
  // One LSTM step. Gates are in PyTorch's order: input, forget, cell, output. The hidden step is 1 / kLargestCode.
  void (*lstm_cell)(Planes gates, int units, int tokens, Planes cells, uint8_t* hidden);
  // The rounded mean of up to four arrays, `stride` apart. `size` is a multiple of kStrip.
  void (*mean_codes)(const uint8_t* codes, size_t stride, int count, size_t size, uint8_t* mean);
  // For each token, the first row with the largest value.
  void (*argmax)(Planes values, int rows, int tokens, int32_t* best);
  // out[i][j] = sum over k of left[k][i] * right[k][j]. Reads and writes up to kTokenStep past `size`, both ways.
  void (*pair_products)(Planes left, Planes right, int depth, int size, Planes out);
  // Quantises the sum of `count` scaled rows, and returns the step. `sum` is scratch.
  float (*sum_rows)(const int8_t* const* rows, const float* scales, int count, int width, float* sum, uint8_t* codes);
};

}  // namespace hdcore
