// What the transition and graph parsers have in common. Both are immutable; the caller owns their weights.
#pragma once

#include <utility>

#include "common/parallel.hpp"
#include "linear/templates.hpp"
#include "linear/weights.hpp"

namespace hdcore {

template <class Weight>
struct ParserWeights {
  Weights<Weight> structure, labels;
};

// A stretch of training.
struct Lesson {
  const TokenTable& table;
  std::span<const int32_t> heads, labels;  // gold, for each token
  std::span<const int32_t> order;          // the sentences to learn from
  Learner structure, labeller;
  float start, end;  // the share of all training that is done before and after it
  uint64_t seed;

  float time(size_t i) const { return start + (end - start) * i / order.size(); }
};

class LinearParser {
 public:
  virtual ~LinearParser() = default;

  TableShape shape() const { return shape_; }
  int label_count() const { return label_count_; }

  // Writes a head and a label for each token. Each sentence gets exactly one root.
  virtual void parse(const TokenTable& table, const ParserWeights<int16_t>& weights, int32_t* heads, int32_t* labels,
                     int threads, const Poll& poll) const = 0;
  virtual void learn(const Lesson& lesson, const Poll& poll) const = 0;

 protected:
  // Reads table_shape [3] and label_allowed [under a word, under the root][label].
  explicit LinearParser(const Tensors& tensors) : label_count_(tensors.extent("label_allowed", 1)) {
    const auto shape = tensors.get<int32_t>("table_shape", {3});
    require(std::ranges::all_of(shape, [](int n) { return n >= 0 && n < 1000; }), "the table's shape is out of range");
    shape_ = {shape[0], shape[1], shape[2]};
    require(label_count_ > 0 && label_count_ <= kMostClasses, "there must be 1 to 1024 labels");
    const int8_t* allowed = tensors.get<int8_t>("label_allowed", {2, label_count_}).data();
    for (std::vector<float>& mask : label_masks_) {
      mask.assign(round_up(label_count_, kWindowStep), -INFINITY);
      for (int label = 0; label < label_count_; ++label) mask[label] = *allowed++ ? 0 : -INFINITY;
    }
  }

  // The best label that training saw in such a place, other than `barred`; `barred` itself if there is no other.
  // The scores are those of Weights::scores, which pads them.
  int best_label(std::span<float> scores, bool under_root, int barred = -1) const {
    float unused = 0, &barred_score = barred < 0 ? unused : scores[barred];
    const float kept = std::exchange(barred_score, -INFINITY);
    const int best = dispatch<BestClass>().run(scores.data(), label_masks_[under_root].data(), label_count_);
    barred_score = kept;
    return best < 0 ? std::max(barred, 0) : best;
  }

  // Shares the sentences among threads, and calls parse_run(first, end, workspace, poll) for each run of them.
  template <class Workspace, class ParseRun>
  static void for_each_run(const TokenTable& table, size_t run, int threads, const Poll& poll, ParseRun parse_run) {
    parallel_for<Workspace>((table.sentences() + run - 1) / run, threads, poll,
                            [&](size_t task, Workspace& work, const Poll& inner) {
                              parse_run(task * run, std::min(table.sentences(), (task + 1) * run), work, inner);
                            });
  }

  static void write_tree(const Sentence& sentence, const PartialTree& tree, int32_t* heads, int32_t* labels) {
    for (int word = 1; word <= tree.words(); ++word) {
      heads[sentence.first_token() + word - 1] = tree.head(word);
      labels[sentence.first_token() + word - 1] = tree[word].label;
    }
  }

 private:
  TableShape shape_{};
  int label_count_;
  std::vector<float> label_masks_[2];  // under a word, and under the root: 0 if the label is allowed, or else -inf
};

}  // namespace hdcore
