#include "neural/encoder.hpp"

namespace hdcore {
namespace {

constexpr int kCommon = 3;  // sightings in a batch

void find_rare_words(const Group& group, const EmbeddedWords& embedded, EncoderWorkspace& work) {
  work.distinct.clear();
  work.slots.clear();
  for (int32_t word : group.words) {
    int32_t& slot = scratch(work.slot_of_word, word + 1)[word];  // may be stale, so it is checked
    if (embedded.common_rows[word] < 0 && (slot >= std::ssize(work.distinct) || work.distinct[slot] != word)) {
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

void Encoder::prepare(const Kernels& kernels, std::span<const int32_t> tokens, size_t words,
                      EmbeddedWords& embedded) const {
  constexpr size_t kMostCommonWords = 2048;
  std::vector<int32_t> sightings(words), common;
  embedded.common_rows.assign(words, -1);
  for (int32_t word : tokens) {
    if (++sightings[word] != kCommon || common.size() == kMostCommonWords) continue;
    embedded.common_rows[word] = static_cast<int32_t>(common.size());
    common.push_back(word);
  }
  for (bool backward : {false, true}) {
    layers_[0][backward].input.apply(kernels, embedded.embeddings.gather(common.data()), common.size(),
                                     embedded.common_gates[backward]);
  }
}

const QuantisedRows& Encoder::encode(const Kernels& kernels, const EmbeddedWords& embedded, const Group& group,
                                     EncoderWorkspace& work) const {
  const size_t tokens = group.words.size();
  find_rare_words(group, embedded, work);
  scratch(work.hidden, layers_.size() * tokens * width());
  work.states.resize(tokens, width());
  for (size_t layer = 0; layer < layers_.size(); ++layer) {
    for (bool backward : {false, true}) run(kernels, layer, backward, embedded, group, work);
    if (layer > 0 || layers_.size() == 1) sum_layers(kernels, layer + 1, tokens, work);
  }
  return work.states;
}

// Step t takes the t-th token, from the left or the right, of every sentence that is long enough.
void Encoder::run(const Kernels& kernels, size_t layer, bool backward, const EmbeddedWords& embedded,
                  const Group& group, EncoderWorkspace& work) const {
  const auto& [input, recurrent] = layers_[layer][backward];
  const size_t stride = width(), columns = input.columns();
  uint8_t* hidden = &work.hidden[layer * group.words.size() * stride + backward * units_];
  int active = group.sentences();
  work.cells.assign(active * units_, 0.0f);
  scratch(work.gates, active * columns + kWidthStep);  // all that Dense::apply needs, so it never moves
  // The first layer's input depends on the word alone, so each distinct word is multiplied once.
  if (layer == 0) {
    input.apply(kernels, embedded.embeddings.gather(work.distinct.data()), work.distinct.size(), work.word_gates);
  }
  const Rows<float> gates{work.gates.data(), columns};

  for (int step = 0; step < group.length(0); ++step) {
    while (group.length(active - 1) <= step) --active;
    work.before.swap(work.now);
    int32_t* now = scratch(work.now, active);
    for (int s = 0; s < active; ++s) now[s] = backward ? group.starts[s + 1] - 1 - step : group.starts[s] + step;
    if (layer > 0) {
      const Activations below = layer == 1 ? Activations{{work.hidden.data(), stride, now}} : work.states.gather(now);
      input.apply(kernels, below, active, work.gates);
    } else {
      for (int s = 0; s < active; ++s) {
        const int32_t common = embedded.common_rows[group.words[now[s]]];
        const auto& table = common < 0 ? work.word_gates : embedded.common_gates[backward];
        std::copy_n(&table[(common < 0 ? work.slots[now[s]] : common) * columns], columns, gates[s]);
      }
    }
    if (step > 0) {
      kernels.multiply({{hidden, stride, work.before.data()}}, active, recurrent.packed(), {gates.data, columns},
                       gates);
    }
    for (int s = 0; s < active; ++s) {
      kernels.lstm_cell(gates[s], units_, &work.cells[s * units_], hidden + now[s] * stride);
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
