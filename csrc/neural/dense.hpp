// An affine layer with int8 weights, packed for the kernels.
#pragma once

#include "common/aligned.hpp"
#include "common/tensors.hpp"
#include "kernels/kernels.hpp"

namespace hdcore {

class Dense {
 public:
  Dense() = default;
  // Reads name.weight [outputs, inputs], name.scale [outputs] and name.bias [outputs].
  Dense(const Tensors& tensors, const std::string& name, int outputs, int inputs);

  // The stride of an output row: the outputs and their padding.
  size_t columns() const { return scales_.size(); }
  PackedWeights packed() const {
    return {codes_.data(), starts_.data(), scales_.data(), sums_.data(), inputs_, static_cast<int>(columns())};
  }

  // The output lives in `storage`, with room for Kernels::argmax to read past its end.
  Rows<float> apply(const Kernels& kernels, Activations input, int rows, AlignedVector<float>& storage) const {
    const Rows<float> out{scratch(storage, rows * columns() + kWidthStep), columns()};
    kernels.multiply(input, rows, packed(), {bias_.data(), 0}, out);
    return out;
  }

 private:
  int inputs_ = 0;
  AlignedVector<int8_t> codes_;
  AlignedVector<int16_t> starts_;
  AlignedVector<float> scales_, sums_, bias_;
};

// Rows of quantised activations, each with its own scale.
class QuantisedRows {
 public:
  void resize(size_t rows, int width) {
    width_ = width;
    scratch(codes_, rows * width);
    scratch(scales_, rows);
  }
  // A floor of 0 applies ReLU on the way.
  void set(const Kernels& kernels, size_t row, const float* values, float floor = -INFINITY) {
    scales_[row] = kernels.quantise(values, width_, floor, &codes_[row * width_]);
  }
  const uint8_t* codes(size_t row) const { return &codes_[row * width_]; }
  Scale scale(size_t row) const { return scales_[row]; }
  Activations gather(const int32_t* index) const { return {{codes_.data(), width_, index}, scales_.data()}; }
  Activations from(size_t row) const { return {{codes(row), width_}, &scales_[row]}; }

 private:
  size_t width_ = 0;
  AlignedVector<uint8_t> codes_;
  std::vector<Scale> scales_;
};

// The extent of a tensor's axis, checked to be a width that the kernels can take.
int layer_width(const Tensors& tensors, const std::string& name, size_t axis);

}  // namespace hdcore
