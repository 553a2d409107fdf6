// Int8 matrix products and the vector maths around them.
//
// Without VNNI, products are fastest summed in 16 bits. So activations are 7-bit codes, and Dense bounds the weights
// such that no half-sum over a span of inputs can overflow. The integer sums are then exact on every instruction set;
// the float steps run in a fixed order, so all sets give the same bits.
#pragma once

#include <cstddef>
#include <cstdint>

namespace hdcore {

inline constexpr int kPanel = 16;        // output columns stored together
inline constexpr int kColumnBlock = 64;  // the number of output columns is padded to a multiple of this
inline constexpr int kWidthStep = 16;    // every layer's width is a multiple of this

// A code c stands for low + step * c.
struct Scale {
  float low, step;
};
inline constexpr Scale kUnitScale{-64.0f / 63, 1.0f / 63};  // for values in [-1, 1]
inline constexpr uint8_t kMiddleCode = 64;

// Inputs 0, 1, 4, 5, ... of a span go to one half-sum, and 2, 3, 6, 7, ... to the other.
inline constexpr int kSpan = 96;
inline constexpr int kMostWeightInHalfSum = INT16_MAX / kMiddleCode;

// Rows of an array. Row i is at data + (index ? index[i] : i) * stride, so a stride of 0 repeats one row.
template <class T>
struct Rows {
  T* data;
  size_t stride;
  const int32_t* index = nullptr;

  __attribute__((always_inline)) size_t number(int i) const { return index ? index[i] : i; }
  __attribute__((always_inline)) T* operator[](int i) const { return data + number(i) * stride; }
};

struct Activations {
  Rows<const uint8_t> codes;
  const Scale* scales = nullptr;  // one for each row of codes.data; null means kUnitScale
};

struct PackedWeights {
  const int8_t* codes;    // [columns / kPanel][inputs / 4][kPanel][4]
  const int16_t* starts;  // [span][column][half]: -kMiddleCode times the half-sum's weights, which centres the codes
  const float* scales;    // for each column
  const float* sums;      // for each column, the sum of its codes
  int inputs, columns;
};

struct Kernels {
  // out[i] = addend[i] + input[i] * weights, for `rows` rows. `out` may be `addend`.
  void (*multiply)(Activations input, int rows, PackedWeights weights, Rows<const float> addend, Rows<float> out);
  // Quantises max(values, floor).
  Scale (*quantise)(const float* values, int width, float floor, uint8_t* codes);
  // values = max(values, 0)
  void (*rectify)(float* values, int width);
  int32_t (*dot)(const uint8_t* codes, const int8_t* weights, int width);
  // sum += scale * codes
  void (*add_scaled)(const int8_t* codes, float scale, int width, float* sum);
  // One LSTM step for one row. Gates are in PyTorch's order: input, forget, cell, output.
  void (*lstm_cell)(const float* gates, int width, float* cell, uint8_t* hidden);
  // out[i][j] = sum over k of left[i][k] * right[k][j]. `columns` is a multiple of kWidthStep.
  void (*multiply_floats)(Rows<const float> left, int rows, int depth, const float* right, int columns, float* out);
  // The first largest value. Reads up to kWidthStep values past `size`.
  int (*argmax)(const float* values, int size);
};

}  // namespace hdcore
