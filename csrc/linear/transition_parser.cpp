#include "linear/transition_parser.hpp"

namespace hdcore {
namespace {

// A right answer that wins by less than this, for each template, still counts as a mistake.
float tune(const char* name, float value) { const char* v = getenv(name); return v ? atof(v) : value; }
const float kMargin = tune("MARGIN", 0.5f), kLabelMargin = tune("LMARGIN", 0.5f);
const float kExploreFrom = tune("EXPLORE", 0.1f);  // the share of training after which the parser follows its own mistakes

// The best of the moves for which `wanted` holds, or kMoves.
template <class Wanted>
Move best_move(const std::array<float, kMoves>& scores, Wanted wanted) {
  Move best = kMoves;
  for (Move move : {kShift, kLeftArc, kRightArc, kPass}) {
    if (wanted(move) && (best == kMoves || scores[move] > scores[best])) best = move;
  }
  return best;
}

bool makes_arc(Move move) { return move == kLeftArc || move == kRightArc; }

void reward(const Learner& learner, const Places& places, int right, int wrong, float time) {
  for (uint32_t place : places) {
    learner.add(place + right, 1, time);
    learner.add(place + wrong, -1, time);
  }
}

}  // namespace

TransitionParser::TransitionParser(const Tensors& tensors, System system)
    : LinearParser(tensors), system_(system), moves_(tensors, "moves", shape()), labels_(tensors, "labels", shape()) {}

std::span<const uint64_t> TransitionParser::keys(const Templates& templates, Focus focus, Move move,
                                                 Workspace& work) const {
  const State& state = work.state;
  const auto anchor = [&](int number) {
    if (number >= kArcHead) return (number == kArcHead) == (move == kLeftArc) ? focus.b : focus.s;
    if (number == kStack || number == kBuffer) return number == kStack ? focus.s : focus.b;
    if (state.is_final()) return state.tree().none();
    return number < kBuffer ? state.stack(number) : state.buffer(number - kBuffer);
  };
  return templates.keys(work.sentence, state.tree(), anchor, focus.s, focus.b, work.scratch);
}

template <class Weight>
std::array<float, kMoves> TransitionParser::score_moves(const Weights<Weight>& weights, Focus focus,
                                                        Workspace& work) const {
  weights.find(keys(moves_, focus, kShift, work), 0, work.places);
  return weights.template few_scores<kMoves>(work.places);
}

template <class Weight>
std::span<float> TransitionParser::score_labels(const Weights<Weight>& weights, Focus focus, Move move,
                                                Workspace& work) const {
  weights.find(keys(labels_, focus, move, work), focus.s == 0 ? 0 : move, work.places);
  return weights.scores(work.places, label_count(), work.scores);
}

void TransitionParser::parse(const TokenTable& table, const ParserWeights<int16_t>& weights, int32_t* heads,
                             int32_t* labels, int threads, const Poll& poll) const {
  parse_each<Workspace>(table, heads, labels, threads, poll, [&](Workspace& work, const Poll&) -> const PartialTree& {
    State& state = work.state;
    state.reset(system_, work.sentence.words());
    while (!state.is_final()) {
      const Focus focus{state.stack(0), state.buffer(0)};
      const auto legal = [&](Move move) { return state.is_legal(move); };
      const Move move = focus.s == 0 ? kShift : best_move(score_moves(weights.structure, focus, work), legal);
      const int label = makes_arc(move) ? best_label(score_labels(weights.labels, focus, move, work), false) : -1;
      state.apply(move);
      if (makes_arc(move)) state.tree().set_label(move == kLeftArc ? focus.s : focus.b, label);
    }
    join_leftovers(weights, work);
    return state.tree();
  });
}

// Joins the last two words without a head, by the arc that the model likes best, until one is left for the root.
void TransitionParser::join_leftovers(const ParserWeights<int16_t>& weights, Workspace& work) const {
  PartialTree& tree = work.state.tree();
  const auto headless_before = [&](int word) {
    do --word;
    while (word > 0 && tree.has_head(word));
    return word;
  };
  for (int b = headless_before(tree.none()); b > 0;) {
    const int first = headless_before(b);
    Focus best{first, b};
    Move move = kRightArc;
    float most = -INFINITY;
    for (int s = first; s > 0 && s < b; s = tree[s].relatives[PartialTree::kRightmost]) {
      const auto scores = score_moves(weights.structure, {s, b}, work);
      if (s == first) most = scores[kLeftArc], move = kLeftArc;
      if (scores[kRightArc] > most) most = scores[kRightArc], move = kRightArc, best.s = s;
    }
    const int label = best_label(score_labels(weights.labels, best, move, work), first == 0);
    const auto [h, d] = move == kLeftArc ? std::pair(b, best.s) : std::pair(best.s, b);
    tree.attach(h, d);
    tree.set_label(d, label);
    if (move == kRightArc) b = first;
  }
}

void TransitionParser::learn(const Lesson& lesson, const Poll& poll) const {
  Workspace work;
  uint64_t random = mix(lesson.seed);
  for (size_t i = 0; i < lesson.order.size(); ++i) {
    poll();
    work.sentence.load(lesson.table, lesson.order[i]);
    learn_sentence(lesson, lesson.time(i), random, work);
  }
}

void TransitionParser::learn_sentence(const Lesson& lesson, float time, uint64_t& random, Workspace& work) const {
  const Weights<float> weights(lesson.structure.weights);
  State& state = work.state;
  state.reset(system_, work.sentence.words());
  work.gold.assign(1, -1);
  for (int32_t head : lesson.heads.subspan(work.sentence.first_token(), work.sentence.words())) {
    work.gold.push_back(head == 0 ? state.tree().none() : head);
  }
  while (!state.is_final()) {
    const Focus focus{state.stack(0), state.buffer(0)};
    if (focus.s == 0) {
      state.apply(kShift);
      continue;
    }
    const auto scores = score_moves(weights, focus, work);
    auto costs = state.costs(work.gold);
    if (system_ != System::arc_eager && costs[kShift] == 0) ++costs[kPass];  // looking further would waste time
    int least = costs[kShift];
    for (Move move : {kLeftArc, kRightArc, kPass}) least = state.is_legal(move) ? std::min(least, costs[move]) : least;
    const Move right = best_move(scores, [&](Move move) { return state.is_legal(move) && costs[move] == least; });
    const Move wrong = best_move(scores, [&](Move move) { return state.is_legal(move) && costs[move] > least; });
    const float lead = wrong == kMoves ? INFINITY : scores[right] - scores[wrong];
    if (lead <= kMargin * moves_.size()) reward(lesson.structure, work.places, right, wrong, time);

    const bool explores = lead < 0 && time > kExploreFrom && mix(++random) % 10 != 0;
    const Move move = explores ? wrong : right;
    const int label = makes_arc(move) ? learn_label(lesson, time, focus, move, work) : -1;
    state.apply(move);
    if (makes_arc(move)) state.tree().set_label(move == kLeftArc ? focus.s : focus.b, label);
  }
  for (int word = 1; word <= work.sentence.words(); ++word) {
    if (work.gold[word] == state.tree().none()) learn_label(lesson, time, {0, word}, kRightArc, work);
  }
}

// Returns the predicted label. A wrong arc has no right label to learn.
int TransitionParser::learn_label(const Lesson& lesson, float time, Focus focus, Move move, Workspace& work) const {
  const auto scores = score_labels(Weights<float>(lesson.labeller.weights), focus, move, work);
  const auto [h, d] = move == kLeftArc ? std::pair(focus.b, focus.s) : std::pair(focus.s, focus.b);
  const size_t token = work.sentence.first_token() + d - 1;
  if (lesson.heads[token] != h) return best_label(scores, false);
  const int right = lesson.labels[token], wrong = best_label(scores, h == 0, right);
  const float lead = scores[right] - scores[wrong];
  if (wrong != right && lead <= kLabelMargin * labels_.size()) reward(lesson.labeller, work.places, right, wrong, time);
  return lead < 0 && time > kExploreFrom ? wrong : right;
}

}  // namespace hdcore
