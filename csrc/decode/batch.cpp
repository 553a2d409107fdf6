#include "decode/batch.hpp"

#include <cmath>
#include <numeric>

#include "decode/k_best.hpp"
#include "decode/tree_sums.hpp"

namespace hdcore {
namespace {

constexpr size_t kCellsInTask = 1 << 16;  // enough work to pay for handing it to a thread
constexpr size_t kFewestInLanes = 2;
constexpr double kLowestPreciseTotal = -1e6;  // below it, a float no longer holds a sum's tenths

template <class Step>
void for_sentence(size_t sentence, Step step) {
  try {
    step();
  } catch (const DecodeError& error) {
    throw SentenceError(sentence, error.what());
  }
}

template <class Workspace, class T, class Decode>
void for_each_sentence(const ScoreBatch<T>& batch, size_t cells_in_task, const Poll& poll, Decode decode) {
  const size_t count = batch.lengths.size(), run = 1 + cells_in_task / (batch.width * batch.width);
  parallel_for<Workspace>((count + run - 1) / run, batch.threads, poll,
                          [&](size_t task, Workspace& work, const Poll& inner) {
                            for (size_t s = task * run; s < std::min(count, (task + 1) * run); ++s)
                              for_sentence(s, [&] { decode(s, work, inner); });
                          });
}

// Groups up to `lanes` sentences of like length, the longest first, to be decoded with one in each vector lane.
template <class Workspace, class T, class Decode>
void for_each_group(const ScoreBatch<T>& batch, size_t lanes, const Poll& poll, Decode decode) {
  std::vector<size_t> order(batch.lengths.size()), starts{0};
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater{}, [&](size_t s) { return batch.lengths[s]; });
  while (starts.back() < order.size()) {
    const size_t left = order.size() - starts.back();
    const bool alone = left < kFewestInLanes || batch.lengths[order[starts.back()]] > kLongestInLanes;
    starts.push_back(starts.back() + (alone ? 1 : std::min(lanes, left)));
  }
  const size_t cells = order.size() * batch.width * batch.width;
  const int threads = static_cast<int>(std::min<size_t>(batch.threads, 1 + cells / kCellsInTask));
  parallel_for<Workspace>(starts.size() - 1, threads, poll, [&](size_t task, Workspace& work, const Poll& inner) {
    decode(std::span<const size_t>(&order[starts[task]], starts[task + 1] - starts[task]), work, inner);
  });
}

// Scores that rank trees alike, for a sentence whose best tree needs arcs masked with -1e9 or the lowest float. Those
// would swamp the other scores in a sum, or overflow. Here each word's best arc scores 0, and no sum can overflow.
template <class T>
struct Recentred {
  explicit Recentred(ScoreView<T> given)
      : values(static_cast<size_t>(given.size) * given.size),
        scores{values.data(), given.size, given.size},
        scale(std::ldexp(T{1}, -std::ilogb(given.size) - 3)) {
    for (int d = 1; d < given.size; ++d) {
      T best = std::numeric_limits<T>::lowest();
      for (int h = 0; h < given.size; ++h) best = h == d ? best : std::max(best, given(d, h));
      for (int h = 0; h < given.size; ++h) {
        if (h != d) values[d * scores.stride + h] = given(d, h) * scale - best * scale;
      }
      shift += best;
    }
  }

  std::vector<T> values;
  ScoreView<T> scores;
  T scale;           // a power of two, so it rounds nothing
  double shift = 0;  // a tree's given score is its score here / scale + shift
};

template <class T>
struct DenseSiblings {
  const T* data;
  size_t width;
  T scale;

  T operator()(int d, int h, int s) const { return data[(d * width + h) * width + s] * scale; }

  bool has_bad_score(int size) const {
    bool bad = false;
    for (int d = 1; d < size; ++d) {
      for (int h = 0; h < size; ++h) {
        for (int s = h; s != d; s += d > h ? 1 : -1) bad |= !((*this)(d, h, s) < -kForbidden<T>);
      }
    }
    return bad;
  }
};

template <class T>
struct KBestWorkspace {
  EisnerWorkspace<T> eisner;
  ChuLiuEdmondsWorkspace<T> spanning;
};

// The sibling scores of sentence s are times `scale`.
template <class T>
std::vector<ScoredTree> k_best(const ScoreBatch<T>& batch, size_t s, ScoreView<T> scores, T scale, bool projective,
                               size_t k, KBestWorkspace<T>& work, const Poll& poll) {
  if (!batch.siblings) {
    NoSiblings none;
    return projective ? k_best_projective(scores, none, batch.roots, k, work.eisner, poll)
                      : k_best_spanning(scores, batch.roots, k, work.spanning, poll);
  }
  DenseSiblings<T> siblings{batch.siblings + s * batch.width * batch.width * batch.width, batch.width, scale};
  if (siblings.has_bad_score(scores.size)) require_tree(Decoded::bad_score, batch.roots);
  return projective ? k_best_projective(scores, siblings, batch.roots, k, work.eisner, poll)
                    : k_best_climbed(scores, siblings, batch.roots, k, work.eisner, poll);
}

template <class T>
std::vector<ScoredTree> k_best(const ScoreBatch<T>& batch, size_t s, bool projective, size_t k, KBestWorkspace<T>& work,
                               const Poll& poll) {
  if (has_bad_score(batch[s])) require_tree(Decoded::bad_score, batch.roots);
  try {
    std::vector<ScoredTree> trees = k_best(batch, s, batch[s], T{1}, projective, k, work, poll);
    if (!trees.empty() && trees[0].score >= kLowestPreciseTotal) return trees;
  } catch (const DecodeError&) {  // if the cause is not an overflow, it is thrown again below
  }
  const Recentred<T> recentred(batch[s]);
  std::vector<ScoredTree> trees = k_best(batch, s, recentred.scores, recentred.scale, projective, k, work, poll);
  for (ScoredTree& tree : trees) tree.score = tree.score / recentred.scale + recentred.shift;
  return trees;
}

template <class T>
void eisner_alone(ScoreView<T> scores, Roots roots, std::span<int32_t> heads, EisnerWorkspace<T>& work,
                  const Poll& poll) {
  if (has_bad_score(scores)) require_tree(Decoded::bad_score, roots);
  Chart<T> chart = fill_chart(scores, roots, work, poll);
  if (chart.complete(0, scores.size - 1) < kLowestPreciseTotal)
    chart = fill_chart(Recentred<T>(scores).scores, roots, work, poll);
  read_tree(chart, roots, heads, work);
}

void require_sum(Summed result, Roots roots) {
  if (result == Summed::bad_score) require_tree(Decoded::bad_score, roots);
  if (result == Summed::no_tree) require_tree(Decoded::no_tree, roots);
  if (result == Summed::out_of_range) {
    throw DecodeError("every tree needs an arc that scores 1e12 below its word's best. Unmask some arcs");
  }
}

}  // namespace

template <class T>
void chu_liu_edmonds_batch(const ScoreBatch<T>& batch, int32_t* heads, const Poll& poll) {
  using Workspace = ChuLiuEdmondsWorkspace<T>;
  for_each_sentence<Workspace>(batch, kCellsInTask, poll, [&](size_t s, Workspace& work, const Poll&) {
    chu_liu_edmonds(batch[s], batch.roots, {heads + s * batch.width, batch.width}, work);
  });
}

template <class T>
void eisner_batch(const ScoreBatch<T>& batch, int32_t* heads, const Poll& poll) {
  using Workspace = EisnerWorkspace<T>;
  const ChartFiller<T>& filler = dispatch<ChartFiller<T>>();
  const auto decode_group = [&](std::span<const size_t> group, Workspace& work, const Poll& inner) {
    LaneTree<T> trees[kCacheLine / sizeof(T)];
    const int count = static_cast<int>(group.size());
    for (int lane = 0; lane < count; ++lane)
      trees[lane] = {batch[group[lane]], heads + group[lane] * batch.width, kForbidden<T>};
    const size_t size = trees[0].scores.size, cells = kLaneChartTables * size * size * filler.lanes;
    const bool sound = count > 1 && filler.decode_lanes(trees, count, batch.roots, scratch(work.cells, cells));
    for (int lane = 0; lane < count; ++lane) {
      const LaneTree<T>& tree = trees[lane];
      const bool is_precise = tree.total >= kLowestPreciseTotal && tree.total < -kForbidden<T>;
      if (is_precise && (sound || !has_bad_score(tree.scores))) continue;
      const std::span own_heads(tree.heads, tree.scores.size);
      for_sentence(group[lane], [&] { eisner_alone(tree.scores, batch.roots, own_heads, work, inner); });
    }
  };
  for_each_group<Workspace>(batch, filler.lanes, poll, decode_group);
}

template <class T>
void k_best_batch(const ScoreBatch<T>& batch, bool projective, size_t k, int32_t* heads, double* totals,
                  const Poll& poll) {
  using Workspace = KBestWorkspace<T>;
  for_each_sentence<Workspace>(batch, kCellsInTask / 16, poll, [&](size_t s, Workspace& work, const Poll& inner) {
    size_t row = s * k;
    for (const ScoredTree& tree : k_best(batch, s, projective, k, work, inner)) {
      std::ranges::copy(tree.heads, heads + row * batch.width);
      totals[row++] = tree.score;
    }
  });
}

template <class T>
void tree_sums_batch(const ScoreBatch<T>& batch, bool projective, double* log_partitions, T* marginals,
                     const Poll& poll) {
  using Workspace = AlignedVector<double>;
  const TreeSummer<T>& summer = dispatch<TreeSummer<T>>();
  const auto sum_group = [&](std::span<const size_t> group, Workspace& work, const Poll& inner) {
    const Interrupt interrupt{[](const void* context) { (*static_cast<const Poll*>(context))(); }, &inner};
    TreeSum<T> sums[kCacheLine / sizeof(double)];
    int count = 0;
    for (size_t s : group) {
      T* own_marginals = marginals ? marginals + s * batch.width * batch.width : nullptr;
      if (batch.lengths[s] > 0) sums[count++] = {batch[s], own_marginals, 0, Summed::done};
    }
    if (count == 0) return;
    const size_t size = sums[0].scores.size, cells = kTreeSumTables * size * size;
    summer.in_doubles(sums, count, batch.roots, projective, scratch(work, cells * (count > 1 ? summer.lanes : 1)),
                      interrupt);
    for (int lane = 0; lane < count; ++lane) {
      if (sums[lane].result == Summed::out_of_range)
        summer.in_wide_floats(sums[lane], batch.roots, projective, scratch(work, 2 * cells), interrupt);
      for_sentence(group[lane], [&] { require_sum(sums[lane].result, batch.roots); });
      log_partitions[group[lane]] = sums[lane].log_partition;
    }
  };
  for_each_group<Workspace>(batch, summer.lanes, poll, sum_group);
}

template void tree_sums_batch(const ScoreBatch<float>&, bool, double*, float*, const Poll&);
template void tree_sums_batch(const ScoreBatch<double>&, bool, double*, double*, const Poll&);
template void chu_liu_edmonds_batch(const ScoreBatch<float>&, int32_t*, const Poll&);
template void chu_liu_edmonds_batch(const ScoreBatch<double>&, int32_t*, const Poll&);
template void eisner_batch(const ScoreBatch<float>&, int32_t*, const Poll&);
template void eisner_batch(const ScoreBatch<double>&, int32_t*, const Poll&);
template void k_best_batch(const ScoreBatch<float>&, bool, size_t, int32_t*, double*, const Poll&);
template void k_best_batch(const ScoreBatch<double>&, bool, size_t, int32_t*, double*, const Poll&);

}  // namespace hdcore
