// Where the network writes its results.
#pragma once

#include <cstdint>
#include <functional>
#include <span>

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
  // The last task's classes in groups, and for each group the best score in it: [token][group].
  std::span<const int32_t> class_groups{};
  int group_count = 0;
  float* group_scores = nullptr;
};

}  // namespace hdcore
