#include "align/search.hpp"

#include <cstdint>

namespace hdcore::align {
namespace {

constexpr int64_t kPieceSentences = 2000;  // on both sides together
constexpr int64_t kPieceCells = 1 << 21;
constexpr size_t kCutChoices = 200;
constexpr int kMargin = 2;
constexpr int kWidestRadius = 128;

int64_t sentences_between(Point from, Point to) { return int64_t{to.i} - from.i + to.j - from.j; }

int64_t cells_between(Point from, Point to, Reach reach) {
  return sentences_between(from, to) * (std::min({to.i - from.i, to.j - from.j, reach.width}) + 2 * reach.radius + 1);
}

// Adds points on the diagonal of each rectangle that is too large for one piece.
Guide subdivided(const Guide& guide, Reach reach) {
  Guide result{guide.front()};
  for (size_t g = 1; g < guide.size(); ++g) {
    const Point from = guide[g - 1], to = guide[g];
    const int64_t parts = cells_between(from, to, reach) / kPieceCells + 1;
    for (int64_t part = 1; part <= parts; ++part) {
      result.push_back({static_cast<int>(from.i + (to.i - from.i) * part / parts),
                        static_cast<int>(from.j + (to.j - from.j) * part / parts)});
    }
  }
  return result;
}

// The point of the guide least likely to be wrong: the middle of its longest run of 1-1 beads in the range.
size_t safest_cut(const Guide& guide, size_t first, size_t last) {
  size_t best = last, longest = 0;
  for (size_t g = first + 1, run = 0; g <= last; ++g) {
    run = guide[g] == Point{guide[g - 1].i + 1, guide[g - 1].j + 1} ? run + 1 : 0;
    if (run > longest) longest = run, best = g - run / 2;
  }
  return best;
}

std::vector<std::span<const Point>> cut_into_pieces(const Guide& guide, const Guide& fences, Reach reach) {
  std::vector<std::span<const Point>> pieces;
  auto fence = fences.begin();
  int64_t cells = 0;
  for (size_t first = 0, g = 1; g < guide.size(); ++g) {
    while (fence + 1 != fences.end() && sentences_between(guide[first], *fence) <= 0) ++fence;
    cells += cells_between(guide[g - 1], guide[g], reach);
    const size_t held = g - first;
    const bool is_long = sentences_between(guide[first], guide[g]) > kPieceSentences && held > 2 * kCutChoices;
    if (guide[g] != *fence) {
      if (!is_long && cells <= kPieceCells) continue;
      g = safest_cut(guide, g - std::min(held / 2, kCutChoices), g);
    }
    pieces.emplace_back(&guide[first], g - first + 1);
    first = g, cells = 0;
  }
  return pieces;
}

Posterior search_piece(const Model& model, std::span<const Point> guide, Reach reach, Decoding decoding,
                       const Job& job) {
  Band band(guide, reach.width);
  band.widen(reach.radius);
  for (int radius = 4 * std::max(reach.radius, kMargin);; radius = radius * 3 / 2) {
    const Scores scores = model.score(band, job);
    Path path = best_path(scores, model.gap, job);
    Guide pressed;
    for (const Step& step : path) {  // a gap follows the edge however wide the band is
      if (!step.in_gap && band.near_edge(step.end, kMargin)) pressed.push_back(step.end);
    }
    // Where most is unmatched, the few pairs are there by chance, and a wider band only finds more of them.
    const bool lost = 2 * std::ranges::count(path, true, &Step::in_gap) > std::ssize(path);
    if (pressed.empty() || lost || radius > kWidestRadius || band.size() > 2 * kPieceCells) {
      return weigh_paths(scores, model.gap, std::move(path), decoding, job);
    }
    band.widen_around(pressed, radius);
  }
}

}  // namespace

Posterior search(const Model& model, const Guide& guide, const Guide& fences, Reach reach, Decoding decoding,
                 Job& job) {
  const Guide points = subdivided(guide, reach);
  const auto pieces = cut_into_pieces(points, fences, reach);
  std::vector<Posterior> parts(pieces.size());
  std::atomic<size_t> finished{0};
  job.share(pieces.size(), [&](size_t p) {
    parts[p] = search_piece(model, pieces[p], reach, decoding, job);
    parts[p].path.shrink_to_fit();
    job.done = static_cast<float>(++finished) / pieces.size();
  });
  Posterior whole{{}, 0, std::vector<double>(model.shapes.size())};
  size_t steps = 0;
  for (const Posterior& part : parts) steps += part.path.size();
  whole.path.reserve(steps);
  for (const Posterior& part : parts) {
    whole.path.insert(whole.path.end(), part.path.begin(), part.path.end());
    whole.log_partition += part.log_partition;
    std::ranges::transform(whole.counts, part.counts, whole.counts.begin(), std::plus{});
  }
  return whole;
}

}  // namespace hdcore::align
