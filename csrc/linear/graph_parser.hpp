// A graph parser: the best unlabelled tree under arc scores and, if there are templates for them, sibling scores; then
// a maximum-entropy labeller that goes from left to right and sees the whole tree.
#pragma once

#include "decode/k_best.hpp"
#include "linear/parser.hpp"
#include "linear/part_scorer.hpp"

namespace hdcore {

class GraphParser : public LinearParser {
 public:
  // Reads the templates "arcs", "siblings" and "labels". Each MIRA update looks at the `rivals` best trees.
  GraphParser(const Tensors& tensors, bool projective, int rivals);

  void parse(const TokenTable& table, const ParserWeights<int16_t>& weights, int32_t* heads, int32_t* labels,
             int threads, const Poll& poll) const override;
  void learn(const Lesson& lesson, const Poll& poll) const override;

 private:
  struct Workspace {
    Sentence sentence;
    PartScorer parts;
    std::vector<float> arcs, row, label_scores;
    std::vector<std::pair<int64_t, float>> siblings;
    EisnerWorkspace<float> eisner;
    ChuLiuEdmondsWorkspace<float> spanning;
    PartialTree tree;
    TemplateScratch scratch;
    Places places;
  };

  // With `gold`, wrong arcs get their loss added, so that the trees found are the ones that most break the margin.
  template <class Weight>
  std::vector<ScoredTree> best_trees(const Weights<Weight>& weights, size_t k, std::span<const int32_t> gold,
                                     Workspace& work, const Poll& poll) const;
  // Builds work.tree, with choose(word, scores) for each label.
  template <class Weight, class Choose>
  void label_tree(const Weights<Weight>& weights, std::span<const int32_t> heads, Workspace& work, Choose choose) const;
  void learn_tree(const Lesson& lesson, std::span<const int32_t> gold, float time, Workspace& work,
                  const Poll& poll) const;

  Templates arcs_, siblings_, labels_;
  bool projective_;
  int rivals_;
};

}  // namespace hdcore
