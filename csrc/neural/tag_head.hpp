// From encoded words to one class for each tagging task, and a lemma rule.
#pragma once

#include <unordered_map>

#include "common/strings.hpp"
#include "neural/analysis.hpp"
#include "neural/dense.hpp"
#include "neural/strips.hpp"

namespace hdcore {

// For each word, the rows of the lemma rules that strip an ending which it has.
struct LemmaCandidates {
  std::vector<int32_t> rows;
  std::vector<size_t> starts{0};
};

struct TagWorkspace {
  AlignedVector<float> scores;
  StripBuffer view;
};

class TagHead {
 public:
  // Rule r strips endings[r] from a word. Rule 0 strips nothing.
  TagHead(const Tensors& tensors, int inputs, const Strings& endings);

  const std::vector<int32_t>& task_sizes() const { return task_sizes_; }
  size_t multiply_adds() const { return view_.multiply_adds() + tags_.multiply_adds() + rules_.multiply_adds(); }
  LemmaCandidates lemma_candidates(const Strings& spellings) const;
  // `tokens` gives each lane's token, and `words` each token's word.
  void predict(const Kernels& kernels, Strip states, const int64_t* tokens, std::span<const int32_t> words,
               const LemmaCandidates& candidates, const Analysis& out, TagWorkspace& work) const;

 private:
  Dense view_, tags_, rules_;
  std::vector<int32_t> task_sizes_;
  std::unordered_map<uint64_t, std::vector<int32_t>> rules_by_ending_;  // keyed by the ending's hash
  size_t longest_ending_ = 0;
  std::vector<int32_t> rule_of_row_;
  int universal_rules_;  // the first rows, which strip nothing and so fit every word
};

}  // namespace hdcore
