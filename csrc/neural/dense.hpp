// An affine layer with int8 weights, packed for the kernels, which skip its blocks of zeros.
#pragma once

#include "common/aligned.hpp"
#include "common/tensors.hpp"
#include "kernels/kernels.hpp"

namespace hdcore {

// A layer's weights as floats, while it is being put together.
struct Matrix {
  int outputs, inputs;
  std::vector<float> weights, bias;

  // Reads name.weight [outputs, inputs], name.scale [outputs] and name.bias [outputs]. Weights are times `factor`.
  static Matrix read(const Tensors& tensors, const std::string& name, int outputs, int inputs, float factor = 1);
  // The sum of this layer on the first inputs and `other` on the rest.
  Matrix beside(const Matrix& other) const;
  float* row(size_t output) { return &weights[output * inputs]; }
};

class Dense {
 public:
  Dense() = default;
  explicit Dense(const Matrix& matrix);

  int outputs() const { return static_cast<int>(rows_.size()); }
  size_t multiply_adds() const { return blocks_.size() * kQuad; }
  void apply(const Kernels& kernels, Strip input, Result result, Planes out) const {
    kernels.multiply({rows_.data(), spans_.data(), blocks_.data(), outputs()}, input, result, out);
  }
  // A layer that gives the integer sums over the first `inputs`, if each step is 1. Floats hold them exactly.
  Dense unscaled_sums(int inputs) const;

 private:
  friend class FullDense;

  void add_row(int output, const float* weights, const std::vector<int>& quads, float bias);

  std::vector<SparseMatrix::Row> rows_;
  std::vector<SparseMatrix::Span> spans_;
  std::vector<SparseMatrix::Block> blocks_;
};

// A layer's last inputs, for one token at a time.
class FullDense {
 public:
  FullDense() = default;
  // Takes `inputs` of them, from `first_input`. The layer's output o becomes output places[o]. Their number is a
  // multiple of kStrip.
  FullDense(const Dense& layer, int first_input, int inputs, std::span<const int> places);

  // Adds to `out`. If there are inputs before these, `out` must hold the layer's `unscaled_sums` over them.
  void add(const Kernels& kernels, const uint8_t* codes, float step, float* out) const {
    const int outputs = static_cast<int>(scales_.size());
    const FullMatrix matrix{weights_.data(), starts_.data(), scales_.data(), biases_.data(),
                            outputs,         inputs_,        span_inputs_};
    kernels.multiply_one(matrix, codes, step, follows_other_inputs_, out);
  }

 private:
  int8_t* weights_at(size_t place, size_t input) {
    return &weights_[(place / kStrip * inputs_ + input) * kStrip + place % kStrip * kQuad];
  }
  // Sets the starts of spans of `span_inputs_`, and returns false if a half-sum could overflow.
  bool start_spans();

  bool follows_other_inputs_ = false;
  int inputs_ = 0, span_inputs_ = 0;
  AlignedVector<int8_t> weights_;
  std::vector<int16_t> starts_;
  std::vector<float> scales_, biases_;
};

// The extent of a tensor's axis, checked to be a width that the kernels can take.
int layer_width(const Tensors& tensors, const std::string& name, size_t axis);

}  // namespace hdcore
