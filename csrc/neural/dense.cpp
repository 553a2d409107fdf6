#include "neural/dense.hpp"

namespace hdcore {
namespace {

int heaviest_half_sum(std::span<const int8_t> row) {
  int heaviest = 0;
  for (size_t start = 0; start < row.size(); start += kSpan) {
    int halves[2] = {};
    for (size_t k = start; k < std::min(start + kSpan, row.size()); k += 4) {
      halves[0] += std::abs(row[k]) + std::abs(row[k + 1]);
      halves[1] += std::abs(row[k + 2]) + std::abs(row[k + 3]);
    }
    heaviest = std::max({heaviest, halves[0], halves[1]});
  }
  return heaviest;
}

// Scales a row down until the kernels' half-sums cannot overflow, and returns the factor.
float shrink_to_fit(std::span<const int8_t> row, std::span<int8_t> out) {
  constexpr int kOne = 1 << 16;
  int factor = std::min(kOne, kOne * (kMostWeightInHalfSum - 4) / std::max(heaviest_half_sum(row), 1));
  for (;; factor -= factor / 100) {
    for (size_t k = 0; k < row.size(); ++k) out[k] = static_cast<int8_t>((row[k] * factor + kOne / 2) >> 16);
    if (heaviest_half_sum(out) <= kMostWeightInHalfSum) return static_cast<float>(factor) / kOne;
  }
}

}  // namespace

Dense::Dense(const Tensors& tensors, const std::string& name, int outputs, int inputs) : inputs_(inputs) {
  const auto weights = tensors.get<int8_t>(name + ".weight", {outputs, inputs});
  const auto scales = tensors.get<float>(name + ".scale", {outputs});
  const auto bias = tensors.get<float>(name + ".bias", {outputs});
  const size_t padded = round_up(outputs, kColumnBlock);
  codes_.resize(padded * inputs);
  scales_.resize(padded);
  sums_.resize(padded);
  bias_.resize(padded);
  starts_.resize((inputs + kSpan - 1) / kSpan * padded * 2);
  std::vector<int8_t> row(inputs);
  for (size_t column = 0; column < scales.size(); ++column) {
    scales_[column] = scales[column] / shrink_to_fit(weights.subspan(column * inputs, inputs), row);
    bias_[column] = bias[column];
    int8_t* panel = &codes_[column / kPanel * kPanel * inputs];
    int sum = 0;
    for (int k = 0; k < inputs; k += 4) {
      std::copy_n(&row[k], 4, panel + (k / 4 * kPanel + column % kPanel) * 4);
      for (int half : {0, 1}) {
        const int pair = row[k + 2 * half] + row[k + 2 * half + 1];
        starts_[(k / kSpan * padded + column) * 2 + half] -= kMiddleCode * pair;
        sum += pair;
      }
    }
    sums_[column] = static_cast<float>(sum);
  }
}

int layer_width(const Tensors& tensors, const std::string& name, size_t axis) {
  const int width = tensors.extent(name, axis);
  require(width > 0 && width <= 4096 && width % kWidthStep == 0,
          "the array '" + name + "' is " + std::to_string(width) + " wide, not a multiple of 16 up to 4096");
  return width;
}

}  // namespace hdcore
