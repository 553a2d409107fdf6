// From encoded words to one class for each tagging task, and a lemma rule.
#pragma once

#include <unordered_map>

#include "common/strings.hpp"
#include "neural/dense.hpp"

namespace hdcore {

// For each word, the lemma rules that fit its ending.
struct LemmaCandidates {
  std::vector<int32_t> rules;
  std::vector<size_t> starts{0};
};

struct TagWorkspace {
  AlignedVector<float> view, scores;
  QuantisedRows rows;
};

class TagHead {
 public:
  // Rule r strips endings[r] from a word. Rule 0 strips nothing.
  TagHead(const Tensors& tensors, int inputs, const Strings& endings);

  const std::vector<int32_t>& task_sizes() const { return task_sizes_; }
  LemmaCandidates lemma_candidates(const Strings& spellings) const;
  // Writes tags[word][task] and rules[word]. The scores it returns, task after task, live in `work`.
  Rows<float> predict(const Kernels& kernels, Activations states, std::span<const int32_t> words,
                      const LemmaCandidates& candidates, int32_t* tags, int32_t* rules, TagWorkspace& work) const;

 private:
  int32_t best_rule(const Kernels& kernels, const uint8_t* codes, Scale scale,
                    std::span<const int32_t> candidates) const;

  int width_;
  Dense view_, tags_;
  std::vector<int32_t> task_sizes_;
  std::vector<int8_t> rule_codes_;
  std::vector<float> rule_scales_, rule_sums_, rule_bias_;
  std::unordered_map<uint64_t, std::vector<int32_t>> rules_by_ending_;  // keyed by the ending's hash
  size_t longest_ending_ = 0;
};

}  // namespace hdcore
