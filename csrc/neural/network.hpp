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
  std::span<const bool> is_mark;     // for each distinct word, or empty: a mark is a leaf, and has its own labels
  std::span<const int64_t> offsets;  // sentence i is words[offsets[i]:offsets[i + 1]], and is not empty
};

// Immutable, and so safe to share among threads.
class Network {
 public:
  // Throws std::invalid_argument if the tensors do not fit together.
  Network(const Tensors& tensors, const Strings& lemma_endings);

  const Embedding& embedding() const { return embedding_; }
  const std::vector<int32_t>& task_sizes() const { return tag_head_.task_sizes(); }
  int label_count() const { return tree_head_.label_count(); }
  bool knows_marks() const { return tree_head_.knows_marks(); }
  // In the int8 products, for each token.
  size_t multiply_adds() const {
    return encoder_.multiply_adds() + tree_head_.multiply_adds() + tag_head_.multiply_adds();
  }

  // A sentence's result does not depend on the other sentences, the threads or the instruction set.
  void analyse(const WordBatch& batch, const Analysis& out, int threads, const Poll& poll) const;

 private:
  Embedding embedding_;
  Encoder encoder_;
  TreeHead tree_head_;
  TagHead tag_head_;
};

}  // namespace hdcore
