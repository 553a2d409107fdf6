// A greedy transition parser: one averaged perceptron picks the move, and another the label of each new arc.
//
// No move attaches a word to the root: the root is whichever word is left without a head, so that choice comes last.
#pragma once

#include "linear/parser.hpp"
#include "linear/shortcuts.hpp"

namespace hdcore {

class TransitionParser : public LinearParser {
 public:
  // Reads the templates "moves", "labels" and "shortcuts".
  TransitionParser(const Tensors& tensors, System system);

  void parse(const TokenTable& table, const ParserWeights<int16_t>& weights, int32_t* heads, int32_t* labels,
             int threads, const Poll& poll) const override;
  // Learns from its own mistakes, by the dynamic oracle (Goldberg and Nivre 2012).
  void learn(const Lesson& lesson, const Poll& poll) const override;
  // The shortcuts that hold along the static oracle's way through a treebank.
  std::map<uint64_t, Shortcut> survey(const TokenTable& table, std::span<const int32_t> heads,
                                      std::span<const int32_t> labels, const Poll& poll) const;

 private:
  struct Workspace {
    Sentence sentence;
    State state;
    TemplateScratch scratch;
    Places places;
    std::vector<float> scores;
    std::vector<int32_t> gold;
  };
  // The focus words, which are the state's own until the buffer is empty.
  struct Focus {
    int s, b;
  };
  // What a classifier is asked about. `move` tells which of the focus words is the arc's head.
  struct Query {
    const Workspace* work;
    Focus focus;
    Move move;
  };
  class Scheduler;

  template <size_t kSites>
  static std::span<const uint64_t> keys(const Templates& templates, const Query (&queries)[kSites],
                                        TemplateScratch& scratch);
  static std::span<const uint64_t> keys(const Templates& templates, Focus focus, Move move, Workspace& work);
  template <class Weight>
  std::array<float, kMoves> score_moves(const Weights<Weight>& weights, Focus focus, Workspace& work) const;
  template <class Weight>
  std::span<float> score_labels(const Weights<Weight>& weights, Focus focus, Move move, Workspace& work) const;
  // Its move, if it has one, is legal.
  Shortcut shortcut(std::span<const uint64_t> keys, const State& state, size_t site = 0, size_t sites = 1) const;
  void start(std::span<const int32_t> heads, Workspace& work) const;
  std::array<bool, kMoves> right_moves(const Workspace& work) const;
  void join_leftovers(const ParserWeights<int16_t>& weights, Workspace& work) const;
  void learn_sentence(const Lesson& lesson, float time, uint64_t& random, Workspace& work) const;
  Move learn_move(const Lesson& lesson, float time, uint64_t& random, Focus focus, Workspace& work) const;
  int learn_label(const Lesson& lesson, float time, Focus focus, Move move, Workspace& work) const;

  System system_;
  Templates moves_, labels_, shortcut_templates_;
  Shortcuts shortcuts_;
};

}  // namespace hdcore
