// A stack of bidirectional LSTMs. Each layer reads the sum of the outputs of all layers below it.
#pragma once

#include <array>

#include "neural/dense.hpp"
#include "neural/embedding.hpp"
#include "neural/groups.hpp"
#include "neural/strips.hpp"

namespace hdcore {

struct EncoderWorkspace {
  std::vector<int32_t> places;        // [step][lane]: the token's place in the group, or -1
  std::vector<uint64_t> starting[2];  // for each direction and step, a bit for each lane where a sentence starts
  AlignedVector<uint8_t> embedded, hidden, states;  // hidden is [layer][step][direction][strip of units]
  AlignedVector<float> embedding_steps, gates, lone_gates, cells;
  StripBuffer input;
};

class Encoder {
 public:
  Encoder(const Tensors& tensors, int inputs);

  int width() const { return 2 * units_; }
  // What one step of an output code stands for.
  float step() const { return static_cast<float>(layers_.size()) / kLargestCode; }
  size_t multiply_adds() const;
  // A row of codes for each token of the group, member after member. They live in `work`.
  const uint8_t* encode(const Kernels& kernels, const WordVectors& vectors, std::span<const int32_t> words,
                        const Group& group, EncoderWorkspace& work) const;

 private:
  void lay_out(const WordVectors& vectors, std::span<const int32_t> words, const Group& group,
               EncoderWorkspace& work) const;
  // Encodes one sentence, with a unit in each lane for the recurrence. That is faster when most lanes would be idle.
  void encode_alone(const Kernels& kernels, const WordVectors& vectors, std::span<const int32_t> words, uint8_t* states,
                    EncoderWorkspace& work) const;
  void run(const Kernels& kernels, int layer, bool backward, const Group& group, EncoderWorkspace& work) const;

  int inputs_, units_;
  std::array<Dense, 2> from_words_;           // the first layer's input, which has steps of its own
  std::vector<std::array<Dense, 2>> layers_;  // over the mean of the layers below, then the last step's output

  // The same weights, for encode_alone. Only the recurrent ones must wait for the step before.
  struct LoneLayer {
    Dense from_below;
    FullDense recurrent;
  };
  std::vector<std::array<LoneLayer, 2>> lone_layers_;
  std::vector<int> outputs_by_place_;  // the order in which it holds the gates
};

}  // namespace hdcore
