// From encoded words to a labelled tree: biaffine arc scores, Chu-Liu-Edmonds, then a label for each arc.
#pragma once

#include "decode/chu_liu_edmonds.hpp"
#include "neural/analysis.hpp"
#include "neural/dense.hpp"
#include "neural/groups.hpp"
#include "neural/strips.hpp"

namespace hdcore {

struct TreeWorkspace {
  struct Arc {
    size_t head;  // among the run's tokens; the root comes after them
    int bucket;
  };
  std::vector<Arc> arcs_found;
  Planes views, queries, labels;  // for the tokens of a run of sentences
  AlignedVector<float> view_storage, query_storage, label_storage, arcs;
  StripBuffer input;
  std::vector<int32_t> heads;
  ChuLiuEdmondsWorkspace<float> decoder;
};

// For a run of sentences: `begin`, then `see` each strip of their tokens, then `predict`.
class TreeHead {
 public:
  TreeHead(const Tensors& tensors, int inputs);

  int label_count() const { return labels_.outputs(); }
  bool knows_marks() const { return std::ssize(label_allowed_) > 2 * label_count(); }
  size_t multiply_adds() const { return views_.multiply_adds() + query_.multiply_adds() + labels_.multiply_adds(); }
  void begin(size_t tokens, TreeWorkspace& work) const;
  void see(const Kernels& kernels, Strip states, size_t first, TreeWorkspace& work) const;
  void predict(const Kernels& kernels, std::span<const Group::Member> run, std::span<const int64_t> tokens,
               std::span<const char> is_mark, const Analysis& out, TreeWorkspace& work) const;

 private:
  ScoreView<float> score_arcs(const Kernels& kernels, size_t first, std::span<const char> is_mark,
                              TreeWorkspace& work) const;
  // Puts what the labeller reads in place of each word's view as a label's dependent.
  void join_arcs(size_t tokens, TreeWorkspace& work) const;
  void label_arcs(const Kernels& kernels, size_t first, std::span<const int64_t> tokens, const char* is_mark,
                  const Analysis& out, TreeWorkspace& work) const;
  // The best of the allowed labels but `excluded`; or that, if there is no other.
  int32_t best_other_label(Planes scores, size_t token, const int8_t* allowed, int32_t excluded) const;
  // Of two siblings with one unique label, the one that prefers it less takes its second choice.
  void remove_repeats(size_t first, const Group::Member& sentence, const Analysis& out, TreeWorkspace& work) const;
  const int8_t* allowed_labels(int head, bool is_mark) const {
    return &label_allowed_[(head == 0 ? 1 : is_mark ? 2 : 0) * label_count()];
  }
  // Bucket 0 is for the root.
  int bucket(int dependent, int head) const {
    const int reach = static_cast<int>(buckets_.size()) / 2;
    return head == 0 ? 0 : buckets_[std::clamp(head - dependent, -reach, reach) + reach];
  }

  int arc_width_, label_width_;
  Dense views_;  // each word as an arc's dependent and head, then as a label's dependent and head
  Dense query_;  // what a dependent looks for in a head, then its score for the root and each distance bucket
  Dense labels_;
  std::vector<int32_t> buckets_;
  std::vector<float> root_label_, distance_labels_;
  std::vector<int8_t> label_allowed_;  // [under a word, under the root, and optionally: of a mark][label]
  std::vector<int8_t> label_unique_;   // for each label, or empty
};

}  // namespace hdcore
