// A stack of bidirectional LSTMs. Each layer reads the sum of the outputs of all layers below it.
#pragma once

#include <array>

#include "neural/dense.hpp"

namespace hdcore {

// Sentences that are encoded side by side, longest first.
struct Group {
  std::vector<int32_t> words;   // for each token, its row among the embeddings
  std::vector<int32_t> starts;  // where each sentence starts in `words`, and where the last ends

  int sentences() const { return static_cast<int>(starts.size()) - 1; }
  int length(int sentence) const { return starts[sentence + 1] - starts[sentence]; }
};

// The embeddings of a batch's words, and what the first layer makes of the commonest of them.
struct EmbeddedWords {
  QuantisedRows embeddings;
  std::vector<int32_t> common_rows;      // for each word, its row in `common_gates`, or -1
  AlignedVector<float> common_gates[2];  // for each direction
};

struct EncoderWorkspace {
  std::vector<int32_t> distinct, slot_of_word,
      slots;  // the group's distinct rare words, and each token's place among them
  std::vector<int32_t> now, before;
  AlignedVector<float> word_gates, gates, cells, sum;
  AlignedVector<uint8_t> hidden;  // [layer][token][direction][unit]
  QuantisedRows states;
};

class Encoder {
 public:
  Encoder(const Tensors& tensors, int inputs);

  int width() const { return 2 * units_; }
  // Fills in the rest of `embedded`, given the batch's tokens.
  void prepare(const Kernels& kernels, std::span<const int32_t> tokens, size_t words, EmbeddedWords& embedded) const;
  // One row for each token of the group. It lives in `work`.
  const QuantisedRows& encode(const Kernels& kernels, const EmbeddedWords& embedded, const Group& group,
                              EncoderWorkspace& work) const;

 private:
  struct Direction {
    Dense input, recurrent;
  };

  void run(const Kernels& kernels, size_t layer, bool backward, const EmbeddedWords& embedded, const Group& group,
           EncoderWorkspace& work) const;
  void sum_layers(const Kernels& kernels, size_t layers, size_t tokens, EncoderWorkspace& work) const;

  int units_;
  std::vector<std::array<Direction, 2>> layers_;
};

}  // namespace hdcore
