#include "neural/tree_head.hpp"

namespace hdcore {
namespace {

// Taken from an arc whose head is a mark, and from a mark's arc to the root. It is finite, so that a tree always
// exists.
constexpr float kMarkPenalty = 1e4f;

// The share of the softmax, over the choices that `score` does not make -inf, that goes to those that are `wanted`.
template <class Score, class Wanted>
float probability(int choices, Score score, Wanted wanted) {
  float most = -INFINITY, part = 0, whole = 0;
  for (int choice = 0; choice < choices; ++choice) most = std::max(most, score(choice));
  for (int choice = 0; choice < choices; ++choice) {
    const float weight = std::exp(score(choice) - most);
    whole += weight;
    if (wanted(choice)) part += weight;
  }
  return part / whole;
}

}  // namespace

TreeHead::TreeHead(const Tensors& tensors, int inputs)
    : arc_width_(layer_width(tensors, "root_arc", 0)), label_width_(layer_width(tensors, "root_label", 0)) {
  const int bucket_count = tensors.extent("distance_labels", 0), labels = tensors.extent("labels.weight", 0);
  require(labels > 0, "there are no labels");
  buckets_ = tensors.copy<int32_t>("distance_buckets", {tensors.extent("distance_buckets", 0) | 1});
  for (int32_t bucket : buckets_) require(bucket >= 0 && bucket < bucket_count, "a distance bucket is out of range");
  views_ = Dense(Matrix::read(tensors, "views", 2 * (arc_width_ + label_width_), inputs));
  labels_ = Dense(Matrix::read(tensors, "labels", labels, label_width_));
  root_label_ = tensors.copy<float>("root_label", {label_width_});
  distance_labels_ = tensors.copy<float>("distance_labels", {bucket_count, label_width_});
  label_allowed_ =
      tensors.copy<int8_t>("label_allowed", {std::clamp(tensors.extent("label_allowed", 0), 2, 3), labels});
  if (tensors.has_prefix("label_unique")) label_unique_ = tensors.copy<int8_t>("label_unique", {labels});

  // The root's key is a constant, so its product with the query joins the root's bucket.
  Matrix query = Matrix::read(tensors, "query", arc_width_ + bucket_count, arc_width_);
  const auto root = tensors.get<float>("root_arc", {arc_width_});
  for (int k = 0; k < arc_width_; ++k) {
    require(std::abs(root[k]) < 1e6f, "a weight is far too large");
    for (int input = 0; input < arc_width_; ++input) query.row(arc_width_)[input] += root[k] * query.row(k)[input];
    query.bias[arc_width_] += root[k] * query.bias[k];
  }
  query_ = Dense(query);
}

void TreeHead::begin(size_t tokens, TreeWorkspace& work) const {
  work.views = planes(work.view_storage, views_.outputs(), tokens);
  work.queries = planes(work.query_storage, query_.outputs(), tokens);
}

void TreeHead::see(const Kernels& kernels, Strip states, size_t first, TreeWorkspace& work) const {
  views_.apply(kernels, states, Result::rectify, work.views.from(0, first));
  const Strip dependents = work.input.quantise(kernels, work.views.from(0, first), arc_width_, states.tokens);
  query_.apply(kernels, dependents, Result::set, work.queries.from(0, first));
}

void TreeHead::predict(const Kernels& kernels, std::span<const Group::Member> run, std::span<const int64_t> tokens,
                       std::span<const char> is_mark, const Analysis& out, TreeWorkspace& work) const {
  size_t first = 0;
  work.arcs_found.clear();
  for (const Group::Member& member : run) {
    const ScoreView<float> scores = score_arcs(kernels, first, is_mark.subspan(first, member.length), work);
    work.heads.resize(scores.size);
    chu_liu_edmonds(scores, Roots::one, work.heads, work.decoder);
    std::copy_n(&work.heads[1], member.length, out.heads + member.first_token);
    if (out.on_arc_scores) out.on_arc_scores(member.sentence, scores);
    for (int d = 1; out.probabilities && d < scores.size; ++d) {
      out.probabilities[member.first_token + d - 1] = probability(
          scores.size, [&](int h) { return h == d ? -INFINITY : scores.row(d)[h]; },
          [&](int h) { return h == work.heads[d]; });
    }
    for (int d = 1; d < scores.size; ++d) {
      const int h = work.heads[d];
      work.arcs_found.push_back({h == 0 ? tokens.size() : first + h - 1, bucket(d, h)});
    }
    first += member.length;
  }
  join_arcs(tokens.size(), work);
  work.labels = planes(work.label_storage, label_count(), tokens.size());
  for (first = 0; first < tokens.size(); first += kStrip) {
    const size_t count = std::min<size_t>(kStrip, tokens.size() - first);
    label_arcs(kernels, first, tokens.subspan(first, count), &is_mark[first], out, work);
  }
  first = 0;
  for (const Group::Member& member : run) {
    if (!label_unique_.empty()) remove_repeats(first, member, out, work);
    first += member.length;
  }
  for (size_t at = 0; out.probabilities && at < tokens.size(); ++at) {
    const int8_t* allowed = allowed_labels(out.heads[tokens[at]], is_mark[at]);
    const auto score = [&](int label) { return allowed[label] ? work.labels[label][at] : -INFINITY; };
    const auto is_alike = [&](int label) { return out.label_names[label] == out.label_names[out.labels[tokens[at]]]; };
    out.probabilities[tokens[at]] *= probability(label_count(), score, is_alike);
  }
}

ScoreView<float> TreeHead::score_arcs(const Kernels& kernels, size_t first, std::span<const char> is_mark,
                                      TreeWorkspace& work) const {
  const int words = static_cast<int>(is_mark.size());
  const Planes arcs = planes(work.arcs, words + 1 + kTokenStep, words + 1), queries = work.queries.from(0, first);
  kernels.pair_products(queries, work.views.from(arc_width_, first), arc_width_, words, arcs.from(1, 1));
  const Planes by_distance = queries.from(arc_width_, 0);
  for (int d = 1; d <= words; ++d) {
    float* row = arcs[d];
    row[0] = by_distance[0][d - 1];
    for (int h = 1; h <= words; ++h) row[h] += by_distance[bucket(d, h)][d - 1];
  }
  const bool has_word = std::ranges::count(is_mark, 0) > 0;
  for (int mark = 1; has_word && mark <= words; ++mark) {
    if (!is_mark[mark - 1]) continue;
    arcs[mark][0] -= kMarkPenalty;
    for (int d = 1; d <= words; ++d) arcs[d][mark] -= kMarkPenalty;
  }
  return {arcs.data, words + 1, static_cast<ptrdiff_t>(arcs.stride)};
}

void TreeHead::join_arcs(size_t tokens, TreeWorkspace& work) const {
  typedef float Four __attribute__((vector_size(4 * sizeof(float))));
  const Planes dependents = work.views.from(2 * arc_width_, 0), heads = dependents.from(label_width_, 0);
  for (int k = 0; k < label_width_; ++k) heads[k][tokens] = root_label_[k];
  work.arcs_found.resize(round_up(tokens, 4));
  for (size_t first = 0; first < tokens; first += 4) {
    const TreeWorkspace::Arc* arcs = &work.arcs_found[first];
    const float* distances[4];
    for (int i = 0; i < 4; ++i) distances[i] = &distance_labels_[arcs[i].bucket * label_width_];
    const size_t a = arcs[0].head, b = arcs[1].head, c = arcs[2].head, d = arcs[3].head;
    for (int k = 0; k < label_width_; ++k) {
      const Four head{heads[k][a], heads[k][b], heads[k][c], heads[k][d]};
      const Four distance{distances[0][k], distances[1][k], distances[2][k], distances[3][k]};
      Four dependent;
      std::memcpy(&dependent, dependents[k] + first, sizeof dependent);
      dependent += head + dependent * head + distance;
      std::memcpy(dependents[k] + first, &dependent, sizeof dependent);
    }
  }
}

void TreeHead::label_arcs(const Kernels& kernels, size_t first, std::span<const int64_t> tokens, const char* is_mark,
                          const Analysis& out, TreeWorkspace& work) const {
  const int count = static_cast<int>(tokens.size());
  const Strip arcs = work.input.quantise(kernels, work.views.from(2 * arc_width_, first), label_width_, count);
  const Planes scores = work.labels.from(0, first);
  labels_.apply(kernels, arcs, Result::set, scores);
  int32_t best[kStrip];
  kernels.argmax(scores, label_count(), count, best);
  for (int lane = 0; lane < count; ++lane) {
    const int8_t* allowed = allowed_labels(out.heads[tokens[lane]], is_mark[lane]);
    out.labels[tokens[lane]] = allowed[best[lane]] ? best[lane] : best_other_label(scores, lane, allowed, best[lane]);
  }
}

int32_t TreeHead::best_other_label(Planes scores, size_t token, const int8_t* allowed, int32_t excluded) const {
  int32_t best = excluded;
  for (int32_t label = 0; label < label_count(); ++label) {
    if (!allowed[label] || label == excluded) continue;
    if (best == excluded || scores[label][token] > scores[best][token]) best = label;
  }
  return best;
}

void TreeHead::remove_repeats(size_t first, const Group::Member& sentence, const Analysis& out,
                              TreeWorkspace& work) const {
  const int32_t* heads = out.heads + sentence.first_token;
  int32_t* labels = out.labels + sentence.first_token;
  const Planes scores = work.labels.from(0, first);
  const auto runner_up = [&](int word) {
    return best_other_label(scores, word, allowed_labels(heads[word], false), labels[word]);
  };
  const auto margin = [&](int word) { return scores[labels[word]][word] - scores[runner_up(word)][word]; };
  for (int word = 1; word < sentence.length; ++word) {
    for (int earlier = 0; label_unique_[labels[word]] && earlier < word; ++earlier) {
      if (heads[earlier] != heads[word] || labels[earlier] != labels[word]) continue;
      const int loser = margin(earlier) < margin(word) ? earlier : word;
      labels[loser] = runner_up(loser);
    }
  }
}

}  // namespace hdcore
