#include "linear/graph_parser.hpp"

#include "linear/mira.hpp"

namespace hdcore {
namespace {

constexpr int kCandidateHeads = 8;  // second-order decoding looks at only the best heads of each word
constexpr double kLargestStep = 0.005;
constexpr float kLabelRate = 0.07f;
constexpr float kLeastGradient = 0.01f;  // smaller ones are dropped, which keeps the hashed table sparse

// Neighbours and the root always stay, so that a projective tree remains.
void prune_heads(std::span<float> row, int d, int gold, std::vector<float>& sorted) {
  if (std::ssize(row) <= kCandidateHeads + 1) return;
  sorted.assign(row.begin(), row.end());
  std::ranges::nth_element(sorted, sorted.begin() + kCandidateHeads - 1, std::greater{});
  for (int h = 1; h < std::ssize(row); ++h) {
    if (row[h] < sorted[kCandidateHeads - 1] && std::abs(h - d) > 1 && h != gold) row[h] = kForbidden<float>;
  }
}

void learn_label(const Learner& learner, const Places& places, std::span<float> scores, int right) {
  const float most = std::ranges::max(scores);
  float sum = 0;
  for (float& score : scores) sum += score = score < most - 12 ? 0 : std::exp(score - most);
  for (int label = 0; label < std::ssize(scores); ++label) {
    const float gradient = scores[label] / sum - (label == right);
    if (std::abs(gradient) < kLeastGradient) continue;
    for (uint32_t place : places) learner.descend(place + label, gradient, kLabelRate);
  }
}

}  // namespace

GraphParser::GraphParser(const Tensors& tensors, bool projective, int rivals)
    : LinearParser(tensors),
      arcs_(tensors, "arcs", shape()),
      siblings_(tensors, "siblings", shape()),
      labels_(tensors, "labels", shape()),
      projective_(projective),
      rivals_(rivals) {
  require(rivals > 0, "k is not positive");
}

template <class Weight>
std::vector<ScoredTree> GraphParser::best_trees(const Weights<Weight>& weights, size_t k, std::span<const int32_t> gold,
                                                Workspace& work, const Poll& poll) const {
  const int n = work.sentence.words() + 1;
  const bool second_order = siblings_.size() > 0;
  work.parts.prepare(arcs_, siblings_, work.sentence);
  work.arcs.assign(n * n, kForbidden<float>);
  for (int d = 1; d < n; ++d) {
    const std::span<float> row(&work.arcs[d * n], n);
    const int right = gold.empty() ? -1 : gold[d];
    for (int h = 0; h < n; ++h) {
      if (h != d) row[h] = total_weight(weights, work.parts.arc_places(weights, d, h)) + (right >= 0 && h != right);
    }
    if (second_order) prune_heads(row, d, right, work.row);
  }
  const ScoreView<float> scores{work.arcs.data(), n, n};
  if (!second_order) {
    NoSiblings none;
    return projective_ ? k_best_projective(scores, none, Roots::one, k, work.eisner, poll)
                       : k_best_spanning(scores, Roots::one, k, work.spanning, poll);
  }
  // Each score is asked for many times. Long sentences share cells, since a full table would be cubic.
  const size_t cells = std::bit_ceil<size_t>(std::min(n * n * n, 1 << 17));
  work.siblings.assign(cells, {-1, 0});
  auto siblings = [&](int d, int h, int s) {
    const int64_t part = (int64_t{h} * n + d) * n + s;
    auto& [owner, score] = work.siblings[part & (cells - 1)];
    if (owner != part) owner = part, score = total_weight(weights, work.parts.sibling_places(weights, d, h, s));
    return score;
  };
  return projective_ ? k_best_projective(scores, siblings, Roots::one, k, work.eisner, poll)
                     : k_best_climbed(scores, siblings, Roots::one, k, work.eisner, poll);
}

template <class Weight, class Choose>
void GraphParser::label_tree(const Weights<Weight>& weights, std::span<const int32_t> heads, Workspace& work,
                             Choose choose) const {
  const int words = work.sentence.words();
  work.tree.reset(words);
  for (int d = 1; d <= words; ++d) work.tree.attach(heads[d], d);
  for (int d = 1; d <= words; ++d) {
    const auto anchor = [&](size_t, int number) { return number == kArcHead ? heads[d] : d; };
    const auto keys = labels_.keys({Site{&work.sentence, &work.tree, heads[d], d}}, anchor, work.scratch);
    weights.find(keys, heads[d] < d, work.places);
    work.tree.set_label(d, choose(d, weights.scores(work.places, label_count(), work.label_scores)));
  }
}

void GraphParser::parse(const TokenTable& table, const ParserWeights<int16_t>& weights, int32_t* heads, int32_t* labels,
                        int threads, const Poll& poll) const {
  constexpr size_t kRun = 16;  // sentences: enough work to pay for handing it to a thread
  for_each_run<Workspace>(
      table, kRun, threads, poll, [&](size_t first, size_t end, Workspace& work, const Poll& inner) {
        for (size_t s = first; s < end; ++s) {
          work.sentence.load(table, s);
          const std::vector<int32_t> best = best_trees(weights.structure, 1, {}, work, inner).front().heads;
          label_tree(weights.labels, best, work,
                     [&](int d, std::span<float> scores) { return best_label(scores, best[d] == 0); });
          write_tree(work.sentence, work.tree, heads, labels);
        }
      });
}

void GraphParser::learn(const Lesson& lesson, const Poll& poll) const {
  Workspace work;
  std::vector<int32_t> gold;
  for (size_t i = 0; i < lesson.order.size(); ++i) {
    poll();
    work.sentence.load(lesson.table, lesson.order[i]);
    const size_t first = work.sentence.first_token();
    gold.assign(1, -1);
    std::copy_n(&lesson.heads[first], work.sentence.words(), std::back_inserter(gold));
    learn_tree(lesson, gold, lesson.time(i), work, poll);
    label_tree(Weights<float>(lesson.labeller.weights), gold, work, [&](int d, std::span<float> scores) {
      const int predicted = best_label(scores, gold[d] == 0);
      learn_label(lesson.labeller, work.places, scores, lesson.labels[first + d - 1]);
      return predicted;
    });
  }
}

void GraphParser::learn_tree(const Lesson& lesson, std::span<const int32_t> gold, float time, Workspace& work,
                             const Poll& poll) const {
  const Weights<float> weights(lesson.structure.weights);
  std::vector<Rival> rivals;
  for (const ScoredTree& tree : best_trees(weights, rivals_, gold, work, poll)) {
    if (std::ranges::equal(tree.heads, gold)) break;  // the trees after it already lose by their margin
    Rival& rival = rivals.emplace_back();
    for (int d = 1; d < std::ssize(gold); ++d) {
      const int right = gold[d], found = tree.heads[d];
      if (found != right) {
        ++rival.loss;
        rival.add(work.parts.arc_places(weights, d, right), 1);
        rival.add(work.parts.arc_places(weights, d, found), -1);
      }
      const int right_sibling = inner_sibling(gold, right, d), found_sibling = inner_sibling(tree.heads, found, d);
      if (found != right || found_sibling != right_sibling) {
        rival.add(work.parts.sibling_places(weights, d, right, right_sibling), 1);
        rival.add(work.parts.sibling_places(weights, d, found, found_sibling), -1);
      }
    }
  }
  mira_update(rivals, lesson.structure, kLargestStep, time);
}

}  // namespace hdcore
