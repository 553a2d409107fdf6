// From encoded words to a labelled tree: biaffine arc scores, Chu-Liu-Edmonds, then a label for each arc.
#pragma once

#include "decode/chu_liu_edmonds.hpp"
#include "neural/dense.hpp"

namespace hdcore {

struct TreeWorkspace {
  QuantisedRows rows;
  AlignedVector<float> views, queries, keys, arcs, pair, labels;
  std::vector<int32_t> heads;
  ChuLiuEdmondsWorkspace<float> decoder;
};

class TreeHead {
 public:
  TreeHead(const Tensors& tensors, int inputs);

  int label_count() const { return labels_count_; }
  // Writes a head and a label for each of `words` words. The arc scores it returns live in `work`.
  ScoreView<float> predict(const Kernels& kernels, Activations states, int words, int32_t* heads, int32_t* labels,
                           TreeWorkspace& work) const;

 private:
  ScoreView<float> score_arcs(const Kernels& kernels, Rows<float> views, int words, TreeWorkspace& work) const;
  void label_arcs(const Kernels& kernels, Rows<float> views, int words, int32_t* labels, TreeWorkspace& work) const;
  // Bucket 0 is for the root.
  int bucket(int dependent, int head) const {
    const int reach = static_cast<int>(buckets_.size()) / 2;
    return head == 0 ? 0 : buckets_[std::clamp(head - dependent, -reach, reach) + reach];
  }

  int arc_width_, label_width_, labels_count_;
  Dense views_;  // each word as an arc's dependent and head, then as a label's dependent and head
  Dense query_;  // what a dependent looks for in a head, then its score for each distance bucket
  Dense labels_;
  std::vector<int32_t> buckets_;
  std::vector<float> root_arc_, root_label_, distance_labels_;
  std::vector<int8_t> label_allowed_;  // [under a word, under the root][label]
};

}  // namespace hdcore
