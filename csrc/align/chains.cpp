#include "align/chains.hpp"

#include <cmath>

namespace hdcore::align {
namespace {

constexpr size_t kChainSize = 6;
constexpr int kMostAmbiguity = 1;       // other points in a point's row and column
constexpr double kMostDispersal = 5;    // root mean square distance from the chain's line, in tokens
constexpr double kMostDeviation = 0.2;  // of the chain's angle from the bitext's, in radians
constexpr int64_t kSmallestRectangle = 32, kLargestRectangle = 700;  // source tokens
constexpr size_t kGuidePointsInPart = 2000;

struct Match {
  int64_t x, y;  // tokens
};

std::vector<Match> unambiguous_matches(const Text& source, const Text& target, const LinkTable& links, Match from,
                                       Match to) {
  std::vector<std::pair<int32_t, int64_t>> places;
  for (int64_t y = from.y; y < to.y; ++y) places.emplace_back(target.words[y], y);
  std::ranges::sort(places);
  std::vector<Match> matches;
  std::vector<int> in_column(to.x - from.x), in_row(to.y - from.y);
  for (int64_t x = from.x; x < to.x; ++x) {
    for (const Link& link : links[source.words[x]]) {
      // Not ranges::equal_range: Clang 14 cannot compile libstdc++'s subrange.
      auto place = std::ranges::lower_bound(places, link.to, {}, &std::pair<int32_t, int64_t>::first);
      for (; place != places.end() && place->first == link.to; ++place) {
        const int64_t y = place->second;
        matches.push_back({x, y});
        ++in_column[x - from.x], ++in_row[y - from.y];
      }
    }
  }
  std::erase_if(matches, [&](Match m) { return in_column[m.x - from.x] + in_row[m.y - from.y] - 2 > kMostAmbiguity; });
  return matches;
}

// Infinite if two points share a token, or if the least-squares line has the wrong slope.
double dispersal(std::span<const Match> chain, double slope) {
  double mean_x = 0, mean_y = 0, xx = 0, xy = 0, yy = 0;
  for (size_t a = 0; a < chain.size(); ++a) {
    mean_x += static_cast<double>(chain[a].x) / chain.size(), mean_y += static_cast<double>(chain[a].y) / chain.size();
    for (size_t b = 0; b < a; ++b) {
      if (chain[a].x == chain[b].x || chain[a].y == chain[b].y) return INFINITY;
    }
  }
  for (const auto [x, y] : chain) {
    xx += (x - mean_x) * (x - mean_x), xy += (x - mean_x) * (y - mean_y), yy += (y - mean_y) * (y - mean_y);
  }
  const double fitted = xy / xx;
  if (std::abs(std::atan(fitted) - std::atan(slope)) > kMostDeviation) return INFINITY;
  return std::sqrt(std::max(yy - fitted * xy, 0.0) / (1 + fitted * fitted) / chain.size());
}

// A chain's points are neighbours when sorted by distance from the diagonal, so only runs of that order are tried.
std::vector<Match> best_chain(std::vector<Match> matches, double slope) {
  std::ranges::stable_sort(matches, {}, [=](Match match) { return match.y - slope * match.x; });
  std::span<const Match> best;
  double least = kMostDispersal;
  for (size_t first = 0; first + kChainSize <= matches.size(); ++first) {
    const std::span<const Match> chain(&matches[first], kChainSize);
    if (const double spread = dispersal(chain, slope); spread < least) least = spread, best = chain;
  }
  return {best.begin(), best.end()};
}

int sentence_of(const Text& text, int64_t token) {
  return std::ranges::upper_bound(text.offsets, token) - text.offsets.begin() - 1;
}

std::vector<Point> trace(const Text& source, const Text& target, const LinkTable& links, std::span<const Point> guide,
                         double slope, const Job& job) {
  const auto tokens = [&](Point point) { return Match{source.offsets[point.i], target.offsets[point.j]}; };
  const Match end = tokens(guide.back());
  std::vector<Point> points;
  for (Match origin = tokens(guide.front()); origin.x < end.x;) {
    job.check();
    std::vector<Match> chain;
    for (int64_t size = kSmallestRectangle; chain.empty() && size <= kLargestRectangle; size += size / 3) {
      const Match corner{std::min(origin.x + size, end.x), std::min<int64_t>(origin.y + size * slope + 1, end.y)};
      chain = best_chain(unambiguous_matches(source, target, links, origin, corner), slope);
    }
    for (const auto [x, y] : chain) {
      points.push_back({sentence_of(source, x), sentence_of(target, y)});
      origin = {std::max(origin.x, x + 1), std::max(origin.y, y + 1)};
    }
    if (!chain.empty()) continue;
    const int64_t onward = std::min(origin.x + kLargestRectangle / 4, end.x);
    origin = tokens(*std::ranges::lower_bound(guide, onward, {}, [&](Point point) { return tokens(point).x; }));
  }
  return points;
}

}  // namespace

std::vector<Point> find_chains(const Text& source, const Text& target, const LinkTable& links, const Guide& guide,
                               double slope, Job& job) {
  std::vector<std::vector<Point>> parts((guide.size() + kGuidePointsInPart - 2) / kGuidePointsInPart);
  std::atomic<size_t> finished{0};
  job.share(parts.size(), [&](size_t p) {
    const size_t first = p * kGuidePointsInPart, count = std::min(kGuidePointsInPart + 1, guide.size() - first);
    parts[p] = trace(source, target, links, {&guide[first], count}, slope, job);
    job.done = static_cast<float>(++finished) / parts.size();
  });
  std::vector<Point> points;
  for (const auto& part : parts) points.insert(points.end(), part.begin(), part.end());
  return points;
}

}  // namespace hdcore::align
