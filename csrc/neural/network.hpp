// The default model's forward pass. hdcore/parsing/neural/network.py is its twin for training.
#pragma once

#include "common/parallel.hpp"
#include "neural/embedding.hpp"
#include "neural/encoder.hpp"
#include "neural/tag_head.hpp"
#include "neural/tree_head.hpp"

namespace hdcore {

// Sentences as indices into three parallel lists of their distinct words.
struct WordBatch {
  Strings cased, lowered;  // as add_feature_keys takes them
  Strings spellings;       // what lemma rules are matched against
  std::span<const int32_t> words;
  std::span<const int64_t> offsets;  // sentence i is words[offsets[i]:offsets[i + 1]], and is not empty
};

// Arrays with a row for each token.
struct Analysis {
  int32_t *heads, *labels, *lemma_rules;
  int32_t* tags;  // [token][task]
  // If set, called for each sentence, on any thread, with its arc scores and its words' tag scores.
  std::function<void(size_t sentence, ScoreView<float> arcs, Rows<float> tags)> on_scores;
};

// Immutable, and so safe to share among threads.
class Network {
 public:
  // Throws std::invalid_argument if the tensors do not fit together.
  Network(const Tensors& tensors, const Strings& lemma_endings);

  const Embedding& embedding() const { return embedding_; }
  const std::vector<int32_t>& task_sizes() const { return tag_head_.task_sizes(); }
  int label_count() const { return tree_head_.label_count(); }

  // A sentence's result does not depend on the other sentences, the threads or the instruction set.
  void analyse(const WordBatch& batch, const Analysis& out, int threads, const Poll& poll) const;

 private:
  Embedding embedding_;
  Encoder encoder_;
  TreeHead tree_head_;
  TagHead tag_head_;
};

}  // namespace hdcore
