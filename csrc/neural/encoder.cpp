#include "neural/encoder.hpp"

namespace hdcore {
namespace {

void find_distinct_words(const Group& group, EncoderWorkspace& work) {
  work.distinct.clear();
  work.slots.clear();
  for (int32_t word : group.words) {
    int32_t& slot = scratch(work.slot_of_word, word + 1)[word];  // may be stale, so it is checked
    if (slot >= std::ssize(work.distinct) || work.distinct[slot] != word) {
      slot = static_cast<int32_t>(work.distinct.size());
      work.distinct.push_back(word);
    }
    work.slots.push_back(slot);
  }
}

}  // namespace

Encoder::Encoder(const Tensors& tensors, int inputs) : units_(layer_width(tensors, "lstm.0.0.recurrent.weight", 1)) {
  for (std::string name = "lstm.0"; layers_.empty() || tensors.has_prefix(name + ".");) {
    const auto direction = [&](const std::string& prefix) {
      return Direction{{tensors, prefix + ".input", 4 * units_, inputs},
                       {tensors, prefix + ".recurrent", 4 * units_, units_}};
    };
    layers_.push_back({direction(name + ".0"), direction(name + ".1")});
    name = "lstm." + std::to_string(layers_.size());
    inputs = width();
  }
}

const QuantisedRows& Encoder::encode(const Kernels& kernels, const QuantisedRows& embeddings, const Group& group,
                                     EncoderWorkspace& work) const {
  const size_t tokens = group.words.size();
  find_distinct_words(group, work);
  scratch(work.hidden, layers_.size() * tokens * width());
  work.states.resize(tokens, width());
  for (size_t layer = 0; layer < layers_.size(); ++layer) {
    for (bool backward : {false, true}) run(kernels, layer, backward, embeddings, group, work);
    if (layer > 0 || layers_.size() == 1) sum_layers(kernels, layer + 1, tokens, work);
  }
  return work.states;
}

// Step t takes the t-th token, from the left or the right, of every sentence that is long enough.
void Encoder::run(const Kernels& kernels, size_t layer, bool backward, const QuantisedRows& embeddings,
                  const Group& group, EncoderWorkspace& work) const {
  const auto& [input, recurrent] = layers_[layer][backward];
  const size_t stride = width(), columns = input.columns();
  uint8_t* hidden = &work.hidden[layer * group.words.size() * stride + backward * units_];
  int active = group.sentences();
  work.cells.assign(active * units_, 0.0f);
  scratch(work.gates, active * columns);
  // The first layer's input depends on the word alone, so each distinct word is multiplied once.
  if (layer == 0) input.apply(kernels, embeddings.gather(work.distinct.data()), work.distinct.size(), work.word_gates);

  for (int step = 0; step < group.length(0); ++step) {
    while (group.length(active - 1) <= step) --active;
    work.before.swap(work.now);
    int32_t *now = scratch(work.now, active), *now_slots = scratch(work.now_slots, active);
    for (int s = 0; s < active; ++s) {
      now[s] = backward ? group.starts[s + 1] - 1 - step : group.starts[s] + step;
      now_slots[s] = work.slots[now[s]];
    }
    Rows<const float> so_far{work.word_gates.data(), columns, now_slots};
    if (layer > 0) {
      const Activations below = layer == 1 ? Activations{{work.hidden.data(), stride, now}} : work.states.gather(now);
      so_far = {input.apply(kernels, below, active, work.gates).data, columns};
    }
    if (step > 0) {
      const Rows<float> out{work.gates.data(), columns};
      kernels.multiply({{hidden, stride, work.before.data()}}, active, recurrent.packed(), so_far, out);
      so_far = {out.data, columns};
    }
    for (int s = 0; s < active; ++s) {
      kernels.lstm_cell(so_far[s], units_, &work.cells[s * units_], hidden + now[s] * stride);
    }
  }
}

void Encoder::sum_layers(const Kernels& kernels, size_t layers, size_t tokens, EncoderWorkspace& work) const {
  for (size_t token = 0; token < tokens; ++token) {
    work.sum.assign(width(), layers * kUnitScale.low);
    for (size_t layer = 0; layer < layers; ++layer) {
      const auto* codes = reinterpret_cast<const int8_t*>(&work.hidden[(layer * tokens + token) * width()]);
      kernels.add_scaled(codes, kUnitScale.step, width(), work.sum.data());
    }
    work.states.set(kernels, token, work.sum.data());
  }
}

}  // namespace hdcore
