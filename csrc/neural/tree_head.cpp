#include "neural/tree_head.hpp"

namespace hdcore {

TreeHead::TreeHead(const Tensors& tensors, int inputs)
    : arc_width_(layer_width(tensors, "root_arc", 0)),
      label_width_(layer_width(tensors, "root_label", 0)),
      labels_count_(tensors.extent("labels.weight", 0)) {
  const int bucket_count = tensors.extent("distance_labels", 0);
  views_ = {tensors, "views", 2 * (arc_width_ + label_width_), inputs};
  query_ = {tensors, "query", arc_width_ + bucket_count, arc_width_};
  labels_ = {tensors, "labels", labels_count_, label_width_};
  buckets_ = tensors.copy<int32_t>("distance_buckets", {tensors.extent("distance_buckets", 0) | 1});
  root_arc_ = tensors.copy<float>("root_arc", {arc_width_});
  root_label_ = tensors.copy<float>("root_label", {label_width_});
  distance_labels_ = tensors.copy<float>("distance_labels", {bucket_count, label_width_});
  label_allowed_ = tensors.copy<int8_t>("label_allowed", {2, labels_count_});
  require(labels_count_ > 0, "there are no labels");
  for (int32_t bucket : buckets_) require(bucket >= 0 && bucket < bucket_count, "a distance bucket is out of range");
}

ScoreView<float> TreeHead::predict(const Kernels& kernels, Activations states, int words, int32_t* heads,
                                   int32_t* labels, TreeWorkspace& work) const {
  const Rows<float> views = views_.apply(kernels, states, words, work.views);
  kernels.rectify(views.data, words * views.stride);
  const ScoreView<float> scores = score_arcs(kernels, views, words, work);
  work.heads.resize(words + 1);
  chu_liu_edmonds(scores, Roots::one, work.heads, work.decoder);
  std::copy_n(&work.heads[1], words, heads);
  label_arcs(kernels, views, words, labels, work);
  return scores;
}

ScoreView<float> TreeHead::score_arcs(const Kernels& kernels, Rows<float> views, int words, TreeWorkspace& work) const {
  const int columns = round_up(words + 1, kWidthStep);
  work.rows.resize(words, arc_width_);
  for (int w = 0; w < words; ++w) work.rows.set(kernels, w, views[w]);
  const Rows<float> queries = query_.apply(kernels, work.rows.from(0), words, work.queries);

  float* keys = scratch(work.keys, arc_width_ * columns);  // transposed; the padding's scores are never read
  for (int h = 0; h <= words; ++h) {
    const float* key = h == 0 ? root_arc_.data() : views[h - 1] + arc_width_;
    for (int k = 0; k < arc_width_; ++k) keys[k * columns + h] = key[k];
  }
  float* arcs = scratch(work.arcs, (words + 1) * columns);
  kernels.multiply_floats({queries.data, queries.stride}, words, arc_width_, keys, columns, arcs + columns);
  for (int d = 1; d <= words; ++d) {
    const float* by_distance = queries[d - 1] + arc_width_;
    for (int h = 0; h <= words; ++h) arcs[d * columns + h] += by_distance[bucket(d, h)];
  }
  return {arcs, words + 1, columns};
}

void TreeHead::label_arcs(const Kernels& kernels, Rows<float> views, int words, int32_t* labels,
                          TreeWorkspace& work) const {
  work.rows.resize(words, label_width_);
  float* pair = scratch(work.pair, label_width_);
  for (int d = 1; d <= words; ++d) {
    const int h = work.heads[d];
    const float* dependent = views[d - 1] + 2 * arc_width_;
    const float* head = h == 0 ? root_label_.data() : views[h - 1] + 2 * arc_width_ + label_width_;
    const float* distance = &distance_labels_[bucket(d, h) * label_width_];
    for (int k = 0; k < label_width_; ++k) pair[k] = dependent[k] + head[k] + dependent[k] * head[k] + distance[k];
    work.rows.set(kernels, d - 1, pair);
  }
  const Rows<float> scores = labels_.apply(kernels, work.rows.from(0), words, work.labels);
  for (int w = 0; w < words; ++w) {
    const int8_t* allowed = &label_allowed_[work.heads[w + 1] == 0 ? labels_count_ : 0];
    labels[w] = kernels.argmax(scores[w], labels_count_);
    if (allowed[labels[w]]) continue;
    for (int label = 0; label < labels_count_; ++label) {
      if (!allowed[label]) scores[w][label] = -INFINITY;
    }
    labels[w] = kernels.argmax(scores[w], labels_count_);
  }
}

}  // namespace hdcore
