// Where the network writes its results.
#pragma once

#include <cstdint>
#include <functional>

#include "decode/scores.hpp"

namespace hdcore {

// Arrays over the tokens. The members after `tags` are optional.
struct Analysis {
  int32_t *heads, *labels, *lemma_rules;
  int32_t* tags;                // [task][token]
  float* tag_scores = nullptr;  // [token][class], task after task
  // The network's own probability of the head and the label. Labels of one name count as one.
  float* probabilities = nullptr;
  const int32_t* label_names = nullptr;
  std::function<void(size_t sentence, ScoreView<float> arcs)> on_arc_scores{};  // called on any thread
};

}  // namespace hdcore
