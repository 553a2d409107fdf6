#include "neural/encoder.hpp"

#include <bit>

namespace hdcore {

Encoder::Encoder(const Tensors& tensors, int inputs)
    : inputs_(inputs), units_(layer_width(tensors, "lstm.0.0.recurrent.weight", 1)) {
  for (int layer = 0; layer == 0 || tensors.has_prefix("lstm." + std::to_string(layer) + "."); ++layer) {
    require(layer < 4, "there are more than four LSTM layers");
    layers_.emplace_back();
    for (int backward : {0, 1}) {
      const std::string name = "lstm." + std::to_string(layer) + "." + std::to_string(backward);
      const Matrix recurrent = Matrix::read(tensors, name + ".recurrent", 4 * units_, units_);
      if (layer == 0) {
        from_words_[backward] = Dense(Matrix::read(tensors, name + ".input", 4 * units_, inputs));
        layers_[layer][backward] = Dense(recurrent);
      } else {
        const Matrix from_mean = Matrix::read(tensors, name + ".input", 4 * units_, width(), layer);
        layers_[layer][backward] = Dense(from_mean.beside(recurrent));
      }
    }
  }
}

size_t Encoder::multiply_adds() const {
  size_t count = from_words_[0].multiply_adds() + from_words_[1].multiply_adds();
  for (const auto& [forward, backward] : layers_) count += forward.multiply_adds() + backward.multiply_adds();
  return count;
}

const uint8_t* Encoder::encode(const Kernels& kernels, const WordVectors& vectors, std::span<const int32_t> words,
                               const Group& group, EncoderWorkspace& work) const {
  const int layers = static_cast<int>(layers_.size());
  const size_t strip = width() * kStrip, layer_size = group.steps * strip;
  lay_out(vectors, words, group, work);
  const uint8_t* hidden = scratch(work.hidden, layers * layer_size);
  for (int layer = 0; layer < layers; ++layer) {
    for (bool backward : {false, true}) run(kernels, layer, backward, group, work);
  }
  uint8_t *states = scratch(work.states, layer_size), *mean = work.input.codes(width());
  for (int step = 0; step < group.steps; ++step) {
    kernels.mean_codes(hidden + step * strip, layer_size, layers, strip, mean);
    for (int lane = 0; lane < group.lanes; ++lane) {
      const ptrdiff_t place = work.places[step * kStrip + lane];
      if (place >= 0) get_token(mean, lane, width(), states + place * width());
    }
  }
  return states;
}

void Encoder::lay_out(const WordVectors& vectors, std::span<const int32_t> words, const Group& group,
                      EncoderWorkspace& work) const {
  std::vector<int32_t> lane_words(group.steps * kStrip);  // an idle lane reads word 0
  work.places.assign(lane_words.size(), -1);
  for (auto& starting : work.starting) starting.assign(group.steps, 0);
  int place = 0;
  for (const Group::Member& member : group.members) {
    work.starting[0][member.first_step] |= uint64_t{1} << member.lane;
    work.starting[1][member.first_step + member.length - 1] |= uint64_t{1} << member.lane;
    for (int w = 0; w < member.length; ++w) {
      const int slot = (member.first_step + w) * kStrip + member.lane;
      lane_words[slot] = words[member.first_token + w];
      work.places[slot] = place++;
    }
  }
  scratch(work.embedded, lane_words.size() * inputs_);
  scratch(work.embedding_steps, lane_words.size());
  for (size_t step = 0; step < lane_words.size() / kStrip; ++step) {
    for (int lane = 0; lane < group.lanes; ++lane) {
      const size_t slot = step * kStrip + lane, word = lane_words[slot];
      put_token(&vectors.codes[word * inputs_], inputs_, &work.embedded[step * kStrip * inputs_], lane);
      work.embedding_steps[slot] = vectors.steps[word];
    }
  }
}

void Encoder::run(const Kernels& kernels, int layer, bool backward, const Group& group, EncoderWorkspace& work) const {
  const size_t strip = width() * kStrip, layer_size = group.steps * strip, half = strip / 2;
  uint8_t *below = work.input.codes(width() + units_), *before = below + (layer > 0 ? strip : 0);
  const Strip input = work.input.with_step(1.0f / kLargestCode, group.lanes);
  const Planes gates{scratch(work.gates, 4 * units_ * kStrip), kStrip}, cells{scratch(work.cells, half), kStrip};
  const std::vector<uint8_t> nothing(units_, kZeroCode);
  for (int turn = 0; turn < group.steps; ++turn) {
    const size_t step = backward ? group.steps - 1 - turn : turn;
    for (uint64_t lanes = work.starting[backward][step]; lanes; lanes &= lanes - 1) {
      const int lane = std::countr_zero(lanes);
      put_token(nothing.data(), units_, before, lane);
      for (int unit = 0; unit < units_; ++unit) cells[unit][lane] = 0;
    }
    if (layer > 0) {
      kernels.mean_codes(&work.hidden[step * strip], layer_size, layer, strip, below);
    } else {
      const Strip words{&work.embedded[step * kStrip * inputs_], &work.embedding_steps[step * kStrip], group.lanes};
      from_words_[backward].apply(kernels, words, Result::set, gates);
    }
    layers_[layer][backward].apply(kernels, input, layer > 0 ? Result::set : Result::add, gates);
    kernels.lstm_cell(gates, units_, group.lanes, cells, before);
    std::copy_n(before, half, &work.hidden[layer * layer_size + step * strip + backward * half]);
  }
}

}  // namespace hdcore
