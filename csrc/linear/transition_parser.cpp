#include "linear/transition_parser.hpp"

#include <unordered_map>

namespace hdcore {
namespace {

// A right answer that wins by less than this, for each template, still counts as a mistake.
constexpr float kMargin = 1;
constexpr float kExploreFrom = 0.1f;  // the share of training after which the parser follows its own mistakes
// Sentences in a thread's task. Long runs keep the queues full; short ones share the work and let Ctrl-C be heard.
constexpr size_t kShortestRun = 64, kLongestRun = 1024;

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

void apply(State& state, Move move, int label) {
  const int dependent = move == kLeftArc ? state.stack(0) : state.buffer(0);
  state.apply(move);
  if (makes_arc(move)) state.tree().set_label(dependent, label);
}

void reward(const Learner& learner, const Places& places, int right, int wrong, float time) {
  for (uint32_t place : places) {
    learner.add(place + right, 1, time);
    learner.add(place + wrong, -1, time);
  }
}

}  // namespace

TransitionParser::TransitionParser(const Tensors& tensors, System system)
    : LinearParser(tensors),
      system_(system),
      moves_(tensors, "moves", shape()),
      labels_(tensors, "labels", shape()),
      shortcut_templates_(tensors, "shortcuts", shape()),
      shortcuts_(tensors, label_count()) {}

template <size_t kSites>
std::span<const uint64_t> TransitionParser::keys(const Templates& templates, const Query (&queries)[kSites],
                                                 TemplateScratch& scratch) {
  Site sites[kSites];
  for (size_t i = 0; i < kSites; ++i) {
    const auto& [work, focus, move] = queries[i];
    sites[i] = {&work->sentence, &work->state.tree(), focus.s, focus.b};
  }
  const auto anchor = [&](size_t site, int number) {
    const auto& [work, focus, move] = queries[site];
    const State& state = work->state;
    if (number >= kArcHead) return (number == kArcHead) == (move == kLeftArc) ? focus.b : focus.s;
    if (number == kStack || number == kBuffer) return number == kStack ? focus.s : focus.b;
    if (state.is_final()) return state.tree().none();
    return number < kBuffer ? state.stack(number) : state.buffer(number - kBuffer);
  };
  return templates.keys(sites, anchor, scratch);
}

std::span<const uint64_t> TransitionParser::keys(const Templates& templates, Focus focus, Move move, Workspace& work) {
  return keys(templates, {Query{&work, focus, move}}, work.scratch);
}

template <class Weight>
std::array<float, kMoves> TransitionParser::score_moves(const Weights<Weight>& weights, Focus focus,
                                                        Workspace& work) const {
  weights.find(keys(moves_, focus, kShift, work), 0, work.places);
  return weights.four_scores(work.places);
}

template <class Weight>
std::span<float> TransitionParser::score_labels(const Weights<Weight>& weights, Focus focus, Move move,
                                                Workspace& work) const {
  weights.find(keys(labels_, focus, move, work), focus.s == 0 ? 0 : move, work.places);
  return weights.scores(work.places, label_count(), work.scores);
}

Shortcut TransitionParser::shortcut(std::span<const uint64_t> keys, const State& state, size_t site,
                                    size_t sites) const {
  if (state.stack(0) == 0) return {kShift};
  Shortcut found = shortcuts_.find(keys, site, sites);
  if (found.move >= 0 && !state.is_legal(Move(found.move))) found.move = -1;
  return found;
}

// Parses a run of sentences, many at a time. Each waits in the queue for its next decision, so that the same templates
// can be applied to kSitesTogether states at once.
class TransitionParser::Scheduler {
 public:
  struct Job {
    const TransitionParser& parser;
    const TokenTable& table;
    const ParserWeights<int16_t>& weights;
    int32_t *heads, *labels;
    size_t next, end;  // the sentences that are not yet started
  };

  void run(Job job) {
    for (Parse& parse : parses_) start(job, parse);
    for (;;) {
      const auto decision = Decision(std::ranges::max_element(queues_, {}, &Queue::size) - queues_);
      const size_t waiting = queues_[decision].size();
      if (waiting == 0) return;
      waiting >= kSitesTogether ? decide<kSitesTogether>(job, decision) : decide<1>(job, decision);
    }
  }

 private:
  enum Decision { kShortcut, kMove, kArcLabel, kDecisions };
  struct Parse : Workspace {
    Shortcut known;  // what is settled of the next transition
  };
  using Queue = std::vector<Parse*>;

  void start(Job& job, Parse& parse) {
    if (job.next == job.end) return;
    parse.sentence.load(job.table, job.next++);
    parse.state.reset(job.parser.system_, parse.sentence.words());
    proceed(job, parse);
  }

  // Queues a parse that is between transitions, or replaces it if it is done.
  void proceed(Job& job, Parse& parse) {
    State& state = parse.state;
    if (!state.is_final() && state.stack(0) == 0) state.apply(kShift);
    if (!state.is_final()) return queues_[kShortcut].push_back(&parse);
    job.parser.join_leftovers(job.weights, parse);
    write_tree(parse.sentence, state.tree(), job.heads, job.labels);
    start(job, parse);
  }

  template <size_t kSites>
  void decide(Job& job, Decision decision) {
    const TransitionParser& parser = job.parser;
    Parse* chosen[kSites];
    Query queries[kSites];
    for (size_t i = 0; i < kSites; ++i, queues_[decision].pop_back()) {
      Parse* parse = chosen[i] = queues_[decision].back();
      const Focus focus{parse->state.stack(0), parse->state.buffer(0)};
      queries[i] = {parse, focus, decision == kArcLabel ? Move(parse->known.move) : kShift};
    }
    const Templates& templates = decision == kShortcut ? parser.shortcut_templates_
                                 : decision == kMove   ? parser.moves_
                                                       : parser.labels_;
    const Weights<int16_t>& weights = decision == kMove ? job.weights.structure : job.weights.labels;
    const auto all_keys = keys(templates, queries, scratch_);
    const auto find = [&](size_t i) {
      if (decision == kShortcut || i >= kSites) return;
      weights.find<kSites>(all_keys, queries[i].move, chosen[i]->places, i);
      if (decision == kMove) weights.prefetch_rest(chosen[i]->places, kMoves);  // one in ten straddles two lines
      if (decision == kArcLabel) weights.prefetch_rest(chosen[i]->places, parser.label_count());
    };
    const size_t ahead = decision == kMove ? kSites : 1;  // sites whose prefetched weights fit in the L1 cache
    for (size_t i = 0; i < ahead; ++i) find(i);
    for (size_t i = 0; i < kSites; ++i) {
      find(i + ahead);
      Parse& parse = *chosen[i];
      Shortcut& known = parse.known;
      if (decision == kShortcut) {
        known = parser.shortcut(all_keys, parse.state, i, kSites);
      } else if (decision == kMove) {
        known.move =
            best_move(weights.four_scores(parse.places), [&](Move move) { return parse.state.is_legal(move); });
      } else {
        known.left_label = known.right_label =
            parser.best_label(weights.scores(parse.places, parser.label_count(), scores_), false);
      }
      if (known.move < 0) {
        queues_[kMove].push_back(&parse);
      } else if (const Move move = Move(known.move); makes_arc(move) && known.label(move) < 0) {
        queues_[kArcLabel].push_back(&parse);
      } else {
        apply(parse.state, move, known.label(move));
        proceed(job, parse);
      }
    }
  }

  Parse parses_[kDecisions * (kSitesTogether - 1) + 1];  // so many that some queue is always full
  Queue queues_[kDecisions];
  TemplateScratch scratch_;
  std::vector<float> scores_;
};

void TransitionParser::parse(const TokenTable& table, const ParserWeights<int16_t>& weights, int32_t* heads,
                             int32_t* labels, int threads, const Poll& poll) const {
  const size_t run = std::clamp(table.sentences() / std::max(threads, 1) + 1, kShortestRun, kLongestRun);
  for_each_run<Scheduler>(table, run, threads, poll, [&](size_t first, size_t end, Scheduler& scheduler, const Poll&) {
    scheduler.run({*this, table, weights, heads, labels, first, end});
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

void TransitionParser::start(std::span<const int32_t> heads, Workspace& work) const {
  work.state.reset(system_, work.sentence.words());
  work.gold.assign(1, -1);
  for (int32_t head : heads.subspan(work.sentence.first_token(), work.sentence.words())) {
    work.gold.push_back(head == 0 ? work.state.tree().none() : head);
  }
}

std::array<bool, kMoves> TransitionParser::right_moves(const Workspace& work) const {
  auto costs = work.state.costs(work.gold);
  if (system_ != System::arc_eager && costs[kShift] == 0) ++costs[kPass];  // looking further would waste time
  for (Move move : {kLeftArc, kRightArc, kPass}) costs[move] = work.state.is_legal(move) ? costs[move] : INT32_MAX;
  const int least = std::ranges::min(costs);
  return {costs[0] == least, costs[1] == least, costs[2] == least, costs[3] == least};
}

std::map<uint64_t, Shortcut> TransitionParser::survey(const TokenTable& table, std::span<const int32_t> heads,
                                                      std::span<const int32_t> labels, const Poll& poll) const {
  std::unordered_map<uint64_t, ShortcutTally> tallies;
  Workspace work;
  for (size_t s = 0; s < table.sentences() && shortcut_templates_.size() > 0; ++s) {
    poll();
    work.sentence.load(table, s);
    for (start(heads, work); !work.state.is_final();) {
      const Focus focus{work.state.stack(0), work.state.buffer(0)};
      const Move move = work.state.static_oracle(work.gold);
      const int label = labels[work.sentence.first_token() + (move == kLeftArc ? focus.s : focus.b) - 1];
      const auto right = right_moves(work);
      for (uint64_t key : keys(shortcut_templates_, focus, kShift, work)) {
        tallies[key].see_state(right);
        if (makes_arc(move)) tallies[key].see_arc(move, label);
      }
      apply(work.state, move, label);
    }
  }
  std::map<uint64_t, Shortcut> found;
  for (const auto& [key, tally] : tallies) {
    const Shortcut settled = tally.settled();
    if (std::max({settled.move, settled.left_label, settled.right_label}) >= 0) found[key] = settled;
  }
  return found;
}

// Returns the move to follow.
Move TransitionParser::learn_move(const Lesson& lesson, float time, uint64_t& random, Focus focus,
                                  Workspace& work) const {
  const auto scores = score_moves(Weights<float>(lesson.structure.weights), focus, work);
  const auto is_right = right_moves(work);
  const Move right = best_move(scores, [&](Move move) { return is_right[move]; });
  const Move wrong = best_move(scores, [&](Move move) { return work.state.is_legal(move) && !is_right[move]; });
  const float lead = wrong == kMoves ? INFINITY : scores[right] - scores[wrong];
  if (lead <= kMargin * moves_.size()) reward(lesson.structure, work.places, right, wrong, time);
  return lead < 0 && time > kExploreFrom && mix(++random) % 10 != 0 ? wrong : right;
}

void TransitionParser::learn_sentence(const Lesson& lesson, float time, uint64_t& random, Workspace& work) const {
  State& state = work.state;
  for (start(lesson.heads, work); !state.is_final();) {
    const Focus focus{state.stack(0), state.buffer(0)};
    const Shortcut known = shortcut(keys(shortcut_templates_, focus, kShift, work), state);
    const Move move = known.move >= 0 ? Move(known.move) : learn_move(lesson, time, random, focus, work);
    const bool is_open = makes_arc(move) && known.label(move) < 0;
    apply(state, move, is_open ? learn_label(lesson, time, focus, move, work) : known.label(move));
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
  if (wrong != right && lead <= kMargin * labels_.size()) reward(lesson.labeller, work.places, right, wrong, time);
  return lead < 0 && time > kExploreFrom ? wrong : right;
}

}  // namespace hdcore
