#include "neural/dense.hpp"

#include <numeric>

namespace hdcore {
namespace {

constexpr size_t kMostBlocksInSpan = 24;  // a longer span is faster, and leaves its weights fewer bits
constexpr float kLargestScale = 1e6f;

}  // namespace

Matrix Matrix::read(const Tensors& tensors, const std::string& name, int outputs, int inputs, float factor) {
  const auto codes = tensors.get<int8_t>(name + ".weight", {outputs, inputs});
  const auto scales = tensors.get<float>(name + ".scale", {outputs});
  Matrix matrix{outputs, inputs, {codes.begin(), codes.end()}, tensors.copy<float>(name + ".bias", {outputs})};
  for (int output = 0; output < outputs; ++output) {
    require(std::abs(scales[output]) <= kLargestScale, "a weight is far too large");
    for (float& weight : std::span(matrix.row(output), inputs)) weight *= scales[output] * factor;
  }
  return matrix;
}

Matrix Matrix::beside(const Matrix& other) const {
  Matrix both{outputs, inputs + other.inputs, {}, bias};
  for (size_t output = 0; output < bias.size(); ++output) {
    for (const Matrix* part : {this, &other}) {
      const auto first = part->weights.begin() + output * part->inputs;
      both.weights.insert(both.weights.end(), first, first + part->inputs);
    }
    both.bias[output] += other.bias[output];
  }
  return both;
}

Dense::Dense(const Matrix& matrix) {
  std::vector<std::vector<int>> quads(matrix.outputs);  // where each row's blocks start
  const auto row = [&](size_t output) { return &matrix.weights[output * matrix.inputs]; };
  for (int output = 0; output < matrix.outputs; ++output) {
    for (int k = 0; k < matrix.inputs; k += kQuad) {
      const float* weights = row(output) + k;
      if (std::any_of(weights, weights + kQuad, [](float weight) { return weight != 0; })) quads[output].push_back(k);
    }
  }
  // Rows of one length go together, so that the CPU predicts where their loops end.
  std::vector<int> order(matrix.outputs);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](int output) { return quads[output].size(); });
  for (int output : order) add_row(output, row(output), quads[output], matrix.bias[output]);
}

void Dense::add_row(int output, const float* weights, const std::vector<int>& quads, float bias) {
  const size_t spans = (quads.size() + kMostBlocksInSpan - 1) / kMostBlocksInSpan;
  const auto span_start = [&](size_t span) { return quads.size() * span / spans; };
  float scale = 1e-30f;
  for (size_t span = 0; span < spans; ++span) {
    float halves[2] = {};
    for (size_t block = span_start(span); block < span_start(span + 1); ++block) {
      for (int k = 0; k < kQuad; ++k) {
        halves[k / 2] += std::abs(weights[quads[block] + k]);
        scale = std::max(scale, std::abs(weights[quads[block] + k]) / INT8_MAX);
      }
    }
    scale = std::max(scale, std::max(halves[0], halves[1]) / (kMostWeightInHalfSum - 4));
  }
  require(std::isfinite(scale), "a weight is far too large");

  // Rounding can still push a half-sum over its bound. Then the row is done again, a little coarser.
  const size_t first_span = spans_.size(), first_block = blocks_.size();
  for (int heaviest = INT32_MAX; heaviest > kMostWeightInHalfSum;) {
    if (heaviest < INT32_MAX) scale *= 1.01f;
    heaviest = 0;
    spans_.resize(first_span);
    blocks_.resize(first_block);
    for (size_t span = 0; span < spans; ++span) {
      int sums[2] = {}, halves[2] = {};
      for (size_t block = span_start(span); block < span_start(span + 1); ++block) {
        SparseMatrix::Block& packed = blocks_.emplace_back();
        packed.offset = quads[block] * kStrip;
        for (int k = 0; k < kQuad; ++k) {
          const float code = weights[quads[block] + k] / scale;
          packed.weights[k] = static_cast<int8_t>(code + std::copysign(0.5f, code));
          sums[k / 2] -= kZeroCode * packed.weights[k];
          halves[k / 2] += std::abs(packed.weights[k]);
        }
      }
      const auto blocks = static_cast<int32_t>(span_start(span + 1) - span_start(span));
      spans_.push_back({blocks, {static_cast<int16_t>(sums[0]), static_cast<int16_t>(sums[1])}});
      heaviest = std::max({heaviest, halves[0], halves[1]});
    }
  }
  rows_.push_back({output, static_cast<int32_t>(spans), scale, bias});
}

Dense Dense::unscaled_sums(int inputs) const {
  struct Part {
    int output;
    std::vector<std::span<const SparseMatrix::Block>> spans;
    size_t blocks = 0;
  };
  std::vector<Part> parts;
  auto span = spans_.begin();
  auto block = blocks_.begin();
  for (const SparseMatrix::Row& row : rows_) {
    Part& part = parts.emplace_back(Part{row.output, {}});
    for (const auto last_span = span + row.spans; span < last_span; block += span++->blocks) {
      const auto is_later = [&](const SparseMatrix::Block& one) { return one.offset >= size_t{kStrip} * inputs; };
      const auto end = std::find_if(block, block + span->blocks, is_later);
      if (end > block) part.blocks += part.spans.emplace_back(block, end).size();
    }
  }
  std::ranges::stable_sort(parts, {}, &Part::blocks);
  Dense sums;
  for (const Part& part : parts) {
    sums.rows_.push_back({part.output, static_cast<int32_t>(part.spans.size()), 1, 0});
    for (const auto& blocks : part.spans) {
      SparseMatrix::Span& kept = sums.spans_.emplace_back(SparseMatrix::Span{static_cast<int32_t>(blocks.size()), {}});
      for (const SparseMatrix::Block& one : blocks) {
        for (int k = 0; k < kQuad; ++k) kept.starts[k / 2] -= kZeroCode * one.weights[k];
        sums.blocks_.push_back(one);
      }
    }
  }
  return sums;
}

FullDense::FullDense(const Dense& layer, int first_input, int inputs, std::span<const int> places)
    : follows_other_inputs_(first_input > 0),
      inputs_(inputs),
      span_inputs_(inputs),
      weights_(places.size() * inputs),
      scales_(places.size()),
      biases_(places.size()) {
  auto span = layer.spans_.begin();
  auto block = layer.blocks_.begin();
  for (const SparseMatrix::Row& row : layer.rows_) {
    const size_t place = places[row.output];
    for (const auto last_span = span + row.spans; span < last_span; ++span) {
      for (const auto end = block + span->blocks; block < end; ++block) {
        const int input = static_cast<int>(block->offset / kStrip) - first_input;
        if (input >= 0) std::copy_n(block->weights, kQuad, weights_at(place, input));
      }
    }
    scales_[place] = row.scale;
    biases_[place] = row.bias;
  }
  while (inputs % span_inputs_ || !start_spans()) span_inputs_ -= kQuad;  // one quad always fits
}

bool FullDense::start_spans() {
  starts_.clear();
  for (int first = 0; first < inputs_; first += span_inputs_) {
    for (size_t half = 0; half < 2 * scales_.size(); ++half) {
      int sum = 0, weight = 0;
      for (int input = first; input < first + span_inputs_; input += kQuad) {
        const int8_t* pair = weights_at(half / 2, input) + half % 2 * 2;
        sum += pair[0] + pair[1];
        weight += std::abs(pair[0]) + std::abs(pair[1]);
      }
      if (weight > kMostWeightInHalfSum) return false;
      starts_.push_back(static_cast<int16_t>(-kZeroCode * sum));
    }
  }
  return true;
}

int layer_width(const Tensors& tensors, const std::string& name, size_t axis) {
  const int width = tensors.extent(name, axis);
  require(width > 0 && width <= 4096 && width % 16 == 0,
          "the array '" + name + "' is " + std::to_string(width) + " wide, not a multiple of 16 up to 4096");
  return width;
}

}  // namespace hdcore
