// What the transition and graph parsers have in common. Both are immutable; the caller owns their weights.
#pragma once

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
    label_allowed_ = tensors.copy<int8_t>("label_allowed", {2, label_count_});
  }

  // The best label that training saw in such a place, other than `barred`; `barred` itself if there is no other.
  int best_label(std::span<const float> scores, bool under_root, int barred = -1) const {
    const int8_t* allowed = &label_allowed_[under_root ? label_count_ : 0];
    int best = std::max(barred, 0);
    float most = -INFINITY;
    for (int label = 0; label < label_count_; ++label) {
      if (scores[label] > most && allowed[label] && label != barred) most = scores[label], best = label;
    }
    return best;
  }

  // Loads each sentence into a workspace and calls parse_one(workspace, poll), which returns the finished tree.
  template <class Workspace, class ParseOne>
  void parse_each(const TokenTable& table, int32_t* heads, int32_t* labels, int threads, const Poll& poll,
                  ParseOne parse_one) const {
    constexpr size_t kRun = 16;
    parallel_for<Workspace>((table.sentences() + kRun - 1) / kRun, threads, poll,
                            [&](size_t task, Workspace& work, const Poll& inner) {
                              for (size_t s = task * kRun; s < std::min(table.sentences(), (task + 1) * kRun); ++s) {
                                work.sentence.load(table, s);
                                const PartialTree& tree = parse_one(work, inner);
                                for (int word = 1; word <= tree.words(); ++word) {
                                  heads[table.offsets[s] + word - 1] = tree.head(word);
                                  labels[table.offsets[s] + word - 1] = tree[word].label;
                                }
                              }
                            });
  }

 private:
  TableShape shape_{};
  int label_count_;
  std::vector<int8_t> label_allowed_;
};

}  // namespace hdcore
