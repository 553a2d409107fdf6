#include "neural/tag_head.hpp"

#include <numeric>

#include "common/hash.hpp"

namespace hdcore {

TagHead::TagHead(const Tensors& tensors, int inputs, const Strings& endings) {
  const int width = layer_width(tensors, "tag_view.weight", 0);
  const int classes = tensors.extent("tags.weight", 0), rules = static_cast<int>(endings.size());
  view_ = Dense(Matrix::read(tensors, "tag_view", width, inputs));
  tags_ = Dense(Matrix::read(tensors, "tags", classes, width));
  task_sizes_ = tensors.copy<int32_t>("task_sizes", {tensors.extent("task_sizes", 0)});
  for (int32_t size : task_sizes_) require(size > 0, "a tagging task has no classes");
  require(std::accumulate(task_sizes_.begin(), task_sizes_.end(), int64_t{0}) == classes,
          "the tagging tasks do not match their weights");

  require(rules > 0 && endings[0].empty(), "the first lemma rule does not fit every word");
  rule_of_row_.resize(rules);
  std::iota(rule_of_row_.begin(), rule_of_row_.end(), 0);
  const auto is_universal = [&](int32_t rule) { return endings[rule].empty(); };
  universal_rules_ =
      std::stable_partition(rule_of_row_.begin(), rule_of_row_.end(), is_universal) - rule_of_row_.begin();
  Matrix by_rule = Matrix::read(tensors, "lemmas", rules, width), by_row = by_rule;
  for (int row = 0; row < rules; ++row) {
    const int32_t rule = rule_of_row_[row];
    std::copy_n(by_rule.row(rule), width, by_row.row(row));
    by_row.bias[row] = by_rule.bias[rule];
    rules_by_ending_[hash_text(endings[rule])].push_back(row);
    longest_ending_ = std::max(longest_ending_, endings[rule].size());
  }
  rules_ = Dense(by_row);
}

LemmaCandidates TagHead::lemma_candidates(const Strings& spellings) const {
  LemmaCandidates candidates;
  for (std::string_view word : spellings) {
    for (size_t size = 1; size <= std::min(word.size(), longest_ending_); ++size) {
      const std::string_view ending = word.substr(word.size() - size);
      if (!starts_character(ending[0])) continue;
      if (const auto found = rules_by_ending_.find(hash_text(ending)); found != rules_by_ending_.end()) {
        candidates.rows.insert(candidates.rows.end(), found->second.begin(), found->second.end());
      }
    }
    candidates.starts.push_back(candidates.rows.size());
  }
  return candidates;
}

void TagHead::predict(const Kernels& kernels, Strip states, const int64_t* tokens, std::span<const int32_t> words,
                      const LemmaCandidates& candidates, const Analysis& out, TagWorkspace& work) const {
  const size_t rows = std::max({view_.outputs(), tags_.outputs(), rules_.outputs()}), tasks = task_sizes_.size();
  const Planes scores = planes(work.scores, rows);
  view_.apply(kernels, states, Result::rectify, scores);
  const Strip view = work.view.quantise(kernels, scores, view_.outputs(), states.tokens);

  tags_.apply(kernels, view, Result::set, scores);
  for (size_t task = 0, first = 0; task < tasks; first += task_sizes_[task++]) {
    int32_t best[kStrip];
    kernels.argmax(scores.from(first, 0), task_sizes_[task], states.tokens, best);
    for (int lane = 0; lane < states.tokens; ++lane) out.tags[task * words.size() + tokens[lane]] = best[lane];
  }
  for (int lane = 0; out.tag_scores && lane < states.tokens; ++lane) {
    for (int tag = 0; tag < tags_.outputs(); ++tag)
      out.tag_scores[tokens[lane] * tags_.outputs() + tag] = scores[tag][lane];
  }
  for (int group = 0; group < out.group_count; ++group) {
    float best[kStrip];
    std::fill_n(best, states.tokens, -INFINITY);
    for (size_t tag = 0, first = tags_.outputs() - out.class_groups.size(); tag < out.class_groups.size(); ++tag) {
      if (out.class_groups[tag] != group) continue;
      for (int lane = 0; lane < states.tokens; ++lane) best[lane] = std::max(best[lane], scores[first + tag][lane]);
    }
    for (int lane = 0; lane < states.tokens; ++lane)
      out.group_scores[tokens[lane] * out.group_count + group] = best[lane];
  }

  rules_.apply(kernels, view, Result::set, scores);
  int32_t best_universal[kStrip];
  kernels.argmax(scores, universal_rules_, states.tokens, best_universal);
  for (int lane = 0; lane < states.tokens; ++lane) {
    const int32_t word = words[tokens[lane]];
    int32_t best = best_universal[lane];
    float most = scores[best][lane];
    for (size_t at = candidates.starts[word]; at < candidates.starts[word + 1]; ++at) {
      const int32_t row = candidates.rows[at];
      if (scores[row][lane] > most) most = scores[row][lane], best = row;
    }
    out.lemma_rules[tokens[lane]] = rule_of_row_[best];
  }
}

}  // namespace hdcore
