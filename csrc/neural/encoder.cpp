#include "neural/encoder.hpp"

#include <bit>

namespace hdcore {
namespace {

// A step over the narrowest strip costs about as much as this many tokens encoded alone.
constexpr int kLoneTokensPerStep = 4;

// out[token][i] = values[rows[i]][token]. `tokens` is rounded up to a multiple of four.
void transpose(Planes values, std::span<const int> rows, int tokens, Planes out) {
  for (size_t i = 0; i < rows.size(); i += 4) {
    for (int token = 0; token < tokens; token += 4) {
      const auto from = [&](int k) { return reinterpret_cast<const uint8_t*>(values[rows[i + k]] + token); };
      const auto to = [&](int k) { return reinterpret_cast<uint8_t*>(out[token + k] + i); };
      transpose_quads({from(0), from(1), from(2), from(3)}, {to(0), to(1), to(2), to(3)});
    }
  }
}

}  // namespace

Encoder::Encoder(const Tensors& tensors, int inputs)
    : inputs_(inputs), units_(layer_width(tensors, "lstm.0.0.recurrent.weight", 1)) {
  // For one token, lstm_cell is told of kQuad units and units_ / kQuad tokens, and so writes the codes in a row.
  std::vector<int> places;
  for (int gate = 0; gate < 4; ++gate) {
    for (int unit = 0; unit < units_; ++unit)
      places.push_back(gate * units_ + unit % kQuad * (units_ / kQuad) + unit / kQuad);
  }
  outputs_by_place_.resize(places.size());
  for (size_t output = 0; output < places.size(); ++output) outputs_by_place_[places[output]] = output;
  for (int layer = 0; layer == 0 || tensors.has_prefix("lstm." + std::to_string(layer) + "."); ++layer) {
    require(layer < 4, "there are more than four LSTM layers");
    layers_.emplace_back();
    lone_layers_.emplace_back();
    for (int backward : {0, 1}) {
      const std::string name = "lstm." + std::to_string(layer) + "." + std::to_string(backward);
      const Matrix recurrent = Matrix::read(tensors, name + ".recurrent", 4 * units_, units_);
      if (layer == 0) {
        from_words_[backward] = Dense(Matrix::read(tensors, name + ".input", 4 * units_, inputs));
        layers_[layer][backward] = Dense(recurrent);
      } else {
        const Matrix from_mean = Matrix::read(tensors, name + ".input", 4 * units_, width(), layer);
        layers_[layer][backward] = Dense(from_mean.beside(recurrent));
        lone_layers_[layer][backward].from_below = layers_[layer][backward].unscaled_sums(width());
      }
      lone_layers_[layer][backward].recurrent =
          FullDense(layers_[layer][backward], layer > 0 ? width() : 0, units_, places);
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
  size_t tokens = 0;
  for (const Group::Member& member : group.members) tokens += member.length;
  if (tokens <= size_t{kLoneTokensPerStep} * group.steps) {
    uint8_t* states = scratch(work.states, tokens * width() + kStrip);
    for (const Group::Member& member : group.members) {
      encode_alone(kernels, vectors, words.subspan(member.first_token, member.length), states, work);
      states += member.length * width();
    }
    return work.states.data();
  }

  const int layers = static_cast<int>(layers_.size());
  const size_t strip = width() * kStrip, layer_size = group.steps * strip;
  lay_out(vectors, words, group, work);
  const uint8_t* hidden = scratch(work.hidden, layers * layer_size);
  for (int layer = 0; layer < layers; ++layer) {
    for (bool backward : {false, true}) run(kernels, layer, backward, group, work);
  }
  uint8_t *states = scratch(work.states, (tokens + 1) * width()), *mean = work.input.codes(width());
  for (int step = 0; step < group.steps; ++step) {
    kernels.mean_codes(hidden + step * strip, layer_size, layers, strip, mean);
    get_tokens(mean, group.lanes, width(), [&](int lane) {
      const int32_t place = work.places[step * kStrip + lane];
      return states + (place < 0 ? tokens : place) * width();  // an idle lane's go to a spare row
    });
  }
  return states;
}

void Encoder::encode_alone(const Kernels& kernels, const WordVectors& vectors, std::span<const int32_t> words,
                           uint8_t* states, EncoderWorkspace& work) const {
  const size_t length = words.size(), layer_size = round_up(length * width(), kStrip), columns = units_ / kQuad;
  uint8_t* hidden = scratch(work.hidden, layers_.size() * layer_size);
  uint8_t* before = scratch(work.embedded, units_ + kTokenStep * kQuad);
  const Planes cells = planes(work.cells, kQuad, columns);
  const Planes gates{scratch(work.lone_gates, round_up(length, 4) * 4 * units_ + kTokenStep), size_t{4} * units_};
  for (size_t layer = 0; layer < layers_.size(); ++layer) {
    for (bool backward : {false, true}) {
      for (size_t first = 0; first < length; first += kStrip) {
        const int count = std::min<int>(kStrip, length - first), inputs = layer > 0 ? width() : inputs_;
        const auto token = [&](int lane) { return first + std::min(lane, count - 1); };
        const auto row = [&](int lane) {
          return layer > 0 ? states + token(lane) * inputs : &vectors.codes[size_t{1} * words[token(lane)] * inputs];
        };
        uint8_t* codes = work.input.codes(inputs);
        put_tokens(row, count, inputs, codes);
        float steps[kStrip];
        for (int lane = 0; lane < kStrip; ++lane) steps[lane] = layer > 0 ? 1 : vectors.steps[words[token(lane)]];
        const Dense& from_below = layer > 0 ? lone_layers_[layer][backward].from_below : from_words_[backward];
        const Planes products = planes(work.gates, 4 * units_, count);
        from_below.apply(kernels, {codes, steps, count}, Result::set, products);
        transpose(products, outputs_by_place_, count, gates.from(first, 0));
      }
      std::fill_n(before, units_, kZeroCode);
      std::fill(cells[0], cells[kQuad], 0);
      for (size_t turn = 0; turn < length; ++turn) {
        const size_t step = backward ? length - 1 - turn : turn;
        lone_layers_[layer][backward].recurrent.add(kernels, before, 1.0f / kLargestCode, gates[step]);
        kernels.lstm_cell({gates[step], columns}, kQuad, columns, cells, before);
        std::copy_n(before, units_, hidden + layer * layer_size + step * width() + backward * units_);
      }
    }
    kernels.mean_codes(hidden, layer_size, layer + 1, layer_size, states);
  }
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
    const int32_t* in_step = &lane_words[step * kStrip];
    const auto row = [&](int lane) { return &vectors.codes[static_cast<size_t>(in_step[lane]) * inputs_]; };
    put_tokens(row, group.lanes, inputs_, &work.embedded[step * kStrip * inputs_]);
    for (int lane = 0; lane < group.lanes; ++lane)
      work.embedding_steps[step * kStrip + lane] = vectors.steps[in_step[lane]];
  }
}

void Encoder::run(const Kernels& kernels, int layer, bool backward, const Group& group, EncoderWorkspace& work) const {
  const size_t strip = width() * kStrip, layer_size = group.steps * strip, half = strip / 2;
  uint8_t *below = work.input.codes(width() + units_), *before = below + (layer > 0 ? strip : 0);
  const Strip input = work.input.with_step(1.0f / kLargestCode, group.lanes);
  const Planes gates{scratch(work.gates, 4 * units_ * kStrip), kStrip}, cells{scratch(work.cells, half), kStrip};
  for (int turn = 0; turn < group.steps; ++turn) {
    const size_t step = backward ? group.steps - 1 - turn : turn;
    for (uint64_t lanes = work.starting[backward][step]; lanes; lanes &= lanes - 1) {
      const int lane = std::countr_zero(lanes);
      for (int unit = 0; unit < units_; unit += kQuad)
        std::memset(before + unit * kStrip + lane * kQuad, kZeroCode, kQuad);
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
