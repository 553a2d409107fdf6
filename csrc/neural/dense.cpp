#include "neural/dense.hpp"

namespace hdcore {

Dense::Dense(const Tensors& tensors, const std::string& name, int outputs, int inputs) : inputs_(inputs) {
  const auto weights = tensors.get<int8_t>(name + ".weight", {outputs, inputs});
  const auto scales = tensors.get<float>(name + ".scale", {outputs});
  const auto bias = tensors.get<float>(name + ".bias", {outputs});
  const size_t padded = round_up(outputs, kColumnBlock);
  codes_.resize(padded * inputs);
  scales_.resize(padded);
  sums_.resize(padded);
  bias_.resize(padded);
  for (size_t column = 0; column < scales.size(); ++column) {
    int8_t* panel = &codes_[column / kPanel * kPanel * inputs];
    int sum = 0;
    for (int k = 0; k < inputs; ++k) {
      sum += panel[(k / 4 * kPanel + column % kPanel) * 4 + k % 4] = weights[column * inputs + k];
    }
    sums_[column] = static_cast<float>(sum);
    scales_[column] = scales[column];
    bias_[column] = bias[column];
  }
}

int layer_width(const Tensors& tensors, const std::string& name, size_t axis) {
  const int width = tensors.extent(name, axis);
  require(width > 0 && width <= 4096 && width % kWidthStep == 0,
          "the array '" + name + "' is " + std::to_string(width) + " wide, not a multiple of 16 up to 4096");
  return width;
}

}  // namespace hdcore
