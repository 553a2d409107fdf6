#include "neural/tag_head.hpp"

#include <numeric>

#include "common/hash.hpp"

namespace hdcore {

TagHead::TagHead(const Tensors& tensors, int inputs, const Strings& endings)
    : width_(layer_width(tensors, "tag_view.weight", 0)), view_(tensors, "tag_view", width_, inputs) {
  const int classes = tensors.extent("tags.weight", 0), rules = static_cast<int>(endings.size());
  tags_ = {tensors, "tags", classes, width_};
  task_sizes_ = tensors.copy<int32_t>("task_sizes", {tensors.extent("task_sizes", 0)});
  for (int32_t size : task_sizes_) require(size > 0, "a tagging task has no classes");
  require(std::accumulate(task_sizes_.begin(), task_sizes_.end(), int64_t{0}) == classes,
          "the tagging tasks do not match their weights");

  require(rules > 0 && endings[0].empty(), "the first lemma rule does not fit every word");
  rule_codes_ = tensors.copy<int8_t>("lemmas.weight", {rules, width_});
  rule_scales_ = tensors.copy<float>("lemmas.scale", {rules});
  rule_bias_ = tensors.copy<float>("lemmas.bias", {rules});
  for (int rule = 0; rule < rules; ++rule) {
    const int8_t* codes = &rule_codes_[static_cast<size_t>(rule) * width_];
    rule_sums_.push_back(static_cast<float>(std::accumulate(codes, codes + width_, 0)));
    rules_by_ending_[hash_text(endings[rule])].push_back(rule);
    longest_ending_ = std::max(longest_ending_, endings[rule].size());
  }
}

LemmaCandidates TagHead::lemma_candidates(const Strings& spellings) const {
  LemmaCandidates candidates;
  for (std::string_view word : spellings) {
    for (size_t size = 0; size <= std::min(word.size(), longest_ending_); ++size) {
      const std::string_view ending = word.substr(word.size() - size);
      if (size > 0 && !starts_character(ending[0])) continue;
      if (const auto found = rules_by_ending_.find(hash_text(ending)); found != rules_by_ending_.end()) {
        candidates.rules.insert(candidates.rules.end(), found->second.begin(), found->second.end());
      }
    }
    candidates.starts.push_back(candidates.rules.size());
  }
  return candidates;
}

Rows<float> TagHead::predict(const Kernels& kernels, Activations states, std::span<const int32_t> words,
                             const LemmaCandidates& candidates, int32_t* tags, int32_t* rules,
                             TagWorkspace& work) const {
  const int count = static_cast<int>(words.size());
  const Rows<float> view = view_.apply(kernels, states, count, work.view);
  work.rows.resize(count, width_);
  for (int w = 0; w < count; ++w) work.rows.set(kernels, w, view[w], 0.0f);
  const Rows<float> scores = tags_.apply(kernels, work.rows.from(0), count, work.scores);
  for (int w = 0; w < count; ++w) {
    const float* task = scores[w];
    for (int32_t size : task_sizes_) {
      *tags++ = kernels.argmax(task, size);
      task += size;
    }
    const size_t first = candidates.starts[words[w]], end = candidates.starts[words[w] + 1];
    rules[w] = best_rule(kernels, work.rows.codes(w), work.rows.scale(w), {&candidates.rules[first], end - first});
  }
  return scores;
}

// Few rules fit a word, so scoring them one by one beats a product with all.
int32_t TagHead::best_rule(const Kernels& kernels, const uint8_t* codes, Scale scale,
                           std::span<const int32_t> candidates) const {
  if (candidates.size() == 1) return candidates[0];
  int32_t best = 0;
  float most = -INFINITY;
  for (int32_t rule : candidates) {
    const int32_t dot = kernels.dot(codes, &rule_codes_[static_cast<size_t>(rule) * width_], width_);
    const float score = (dot * scale.step + rule_sums_[rule] * scale.low) * rule_scales_[rule] + rule_bias_[rule];
    if (score > most) most = score, best = rule;
  }
  return best;
}

}  // namespace hdcore
