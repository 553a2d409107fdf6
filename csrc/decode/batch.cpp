#include "decode/batch.hpp"

#include <numeric>

#include "decode/k_best.hpp"

namespace hdcore {
namespace {

constexpr size_t kCellsInTask = 1 << 16;  // enough work to pay for handing it to a thread
constexpr int kLongestInLanes = 110;      // beyond this, interleaved charts outgrow the cache
constexpr size_t kFewestInLanes = 2;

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

template <class T>
struct DenseSiblings {
  const T* data;
  size_t width;

  T operator()(int d, int h, int s) const { return data[(d * width + h) * width + s]; }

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

template <class T>
std::vector<ScoredTree> k_best(const ScoreBatch<T>& batch, size_t s, bool projective, size_t k, KBestWorkspace<T>& work,
                               const Poll& poll) {
  const ScoreView<T> scores = batch[s];
  if (has_bad_score(scores)) require_tree(Decoded::bad_score, batch.roots);
  if (!batch.siblings) {
    NoSiblings none;
    return projective ? k_best_projective(scores, none, batch.roots, k, work.eisner, poll)
                      : k_best_spanning(scores, batch.roots, k, work.spanning, poll);
  }
  DenseSiblings<T> siblings{batch.siblings + s * batch.width * batch.width * batch.width, batch.width};
  if (siblings.has_bad_score(scores.size)) require_tree(Decoded::bad_score, batch.roots);
  return projective ? k_best_projective(scores, siblings, batch.roots, k, work.eisner, poll)
                    : k_best_climbed(scores, siblings, batch.roots, k, work.eisner, poll);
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
  std::vector<size_t> order(batch.lengths.size()), starts{0};
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater{}, [&](size_t s) { return batch.lengths[s]; });
  const size_t lanes = dispatch<ChartFiller<T>>().lanes;
  while (starts.back() < order.size()) {
    const size_t left = order.size() - starts.back();
    const bool alone = left < kFewestInLanes || batch.lengths[order[starts.back()]] > kLongestInLanes;
    starts.push_back(starts.back() + (alone ? 1 : std::min(lanes, left)));
  }
  const size_t cells = order.size() * batch.width * batch.width;
  const int threads = static_cast<int>(std::min<size_t>(batch.threads, 1 + cells / kCellsInTask));

  using Workspace = EisnerWorkspace<T>;
  parallel_for<Workspace>(starts.size() - 1, threads, poll, [&](size_t task, Workspace& work, const Poll& inner) {
    const std::span<const size_t> group(&order[starts[task]], starts[task + 1] - starts[task]);
    ScoreView<T> views[kCacheLine / sizeof(T)];
    for (size_t lane = 0; lane < group.size(); ++lane) views[lane] = batch[group[lane]];
    Chart<T> chart = fill_charts<T>({views, group.size()}, batch.roots, work, inner);
    for (size_t s : group) {
      for_sentence(s, [&] {
        if (work.saw_bad_score && has_bad_score(batch[s])) require_tree(Decoded::bad_score, batch.roots);
        read_tree(chart, batch.roots, {heads + s * batch.width, static_cast<size_t>(batch[s].size)}, work);
      });
      ++chart.completes, ++chart.incompletes;
    }
  });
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

template void chu_liu_edmonds_batch(const ScoreBatch<float>&, int32_t*, const Poll&);
template void chu_liu_edmonds_batch(const ScoreBatch<double>&, int32_t*, const Poll&);
template void eisner_batch(const ScoreBatch<float>&, int32_t*, const Poll&);
template void eisner_batch(const ScoreBatch<double>&, int32_t*, const Poll&);
template void k_best_batch(const ScoreBatch<float>&, bool, size_t, int32_t*, double*, const Poll&);
template void k_best_batch(const ScoreBatch<double>&, bool, size_t, int32_t*, double*, const Poll&);

}  // namespace hdcore
