#include "align/anchors.hpp"

#include <array>
#include <cmath>
#include <utility>

#include "align/lattice.hpp"

namespace hdcore::align {
namespace {

constexpr Gap kFreeEnds{-6, 0};    // makes the best path a local alignment
constexpr double kSurprise = 6;    // how far a fit must beat the best that chance would give
constexpr int kFewestPairs = 8;    // in a fit
constexpr int kDoubtfulSteps = 3;  // at each end of a fit
constexpr int kLongGap = 2000;     // worth closing in on, however few sentences face it
constexpr int kFirstReach = 8, kWidestTile = 2048;
constexpr std::array kEighths{4, 2, 6, 3, 5, 1, 7};  // where probes are taken
constexpr size_t kFarProbes = 3;  // of them go further off the diagonal than the shorter side is long

struct Rectangle {
  Point from, to;
  int rows() const { return to.i - from.i; }
  int columns() const { return to.j - from.j; }
};

// What the 1-1 beads would score if slid along. Two lists of short lines fit each other anywhere, and prove nothing.
double score_of_sliding(const Scores& scores, std::span<const Step> steps, const Model& model) {
  const auto one_to_one = [](Shape shape) { return shape.source == 1 && shape.target == 1; };
  const size_t k = std::ranges::find_if(model.shapes, one_to_one) - model.shapes.begin();
  double total = 0;
  for (const Step& step : steps) {
    if (!one_to_one(step.shape)) continue;
    double sum = 0, count = 0;
    for (const int slide : {-7, -6, -5, -4, -3, 3, 4, 5, 6, 7}) {
      if (!scores.band.holds(step.end.i, step.end.j + slide)) continue;
      sum += std::exp(std::min(scores.at(k, step.end.i, step.end.j + slide) - model.priors[k], step.score + 2)),
          ++count;
    }
    if (count > 0) total += std::log(sum / count + 1e-9);
  }
  return total;
}

// The points of the best local alignment in `tile`, if it scores more than `needed`.
Guide best_fit(const Model& model, Rectangle tile, int width, double needed, const Job& job) {
  const Band band(std::array{tile.from, tile.to}, width);
  const Scores scores = model.score(band, job);
  const Path path = best_path(scores, model.gap, job);
  Guide fit;
  for (auto first = path.begin(); first != path.end();) {
    const auto last = std::find_if(first, path.end(), [&](const Step& step) { return step.in_gap != first->in_gap; });
    const std::span<const Step> steps(first, last);
    first = last;
    double score = 0;
    int pairs = 0;
    for (const Step& step : steps) score += step.score, pairs += step.shape.paired();
    if (pairs < kFewestPairs || score <= needed) continue;
    score -= std::max(score_of_sliding(scores, steps, model), 0.0);
    if (score <= needed) continue;
    needed = score;
    fit.clear();
    for (const Step& step : steps.subspan(kDoubtfulSteps, steps.size() - 2 * kDoubtfulSteps)) fit.push_back(step.end);
  }
  return fit;
}

Guide probe_rectangle(const Model& model, Rectangle area, int probe, const Job& job) {
  const bool by_rows = area.rows() <= area.columns();
  const int across = std::min(area.rows(), area.columns()), along = std::max(area.rows(), area.columns());
  const int size = std::min(probe, across);
  const auto point = [&](int a, int b) {
    return Point{area.from.i + (by_rows ? a : b), area.from.j + (by_rows ? b : a)};
  };
  const size_t probes = std::clamp<size_t>(2 * across / size - 1, 1, kEighths.size());

  // Each round tries the centres that lie from `near` to `far` sentences off the diagonal.
  for (int near = 0, far = kFirstReach; near < along; near = far, far += std::min(3 * far, kWidestTile)) {
    // The first round mostly succeeds, so it is kept cheap: a strip along the tile's diagonal.
    const int overhang = near ? size * 3 / 4 : size / 2, width = near ? size : 5 * kFirstReach;
    const double needed = std::log(2.0 * size * (far + overhang)) + kSurprise;
    // A missing passage is most often in one piece, and then the path runs on from a corner, far off the diagonal.
    const bool tries_corners = along - across > kLongGap / 4 && near <= across / 4;
    for (size_t p = 0; p < std::min(probes, near > across ? kFarProbes : probes); ++p) {
      const int top = int64_t{across - size} * kEighths[p] / 8, middle = top + size / 2;
      const auto fit_between = [&](int low, int high) {
        if (high < 0 || low > along) return Guide{};
        low = std::max(low - overhang, 0), high = std::min(high + overhang, along);
        return best_fit(model, {point(top, low), point(top + size, high)}, width, needed, job);
      };
      const std::array<int, 3> centres{static_cast<int>(int64_t{middle} * along / across), middle,
                                       along - across + middle};
      for (const int centre : std::span(centres).first(tries_corners ? 3 : 1)) {
        Guide fit = fit_between(centre - far, near ? centre - near : centre + far);
        if (fit.empty() && near) fit = fit_between(centre + near, centre + far);
        if (!fit.empty()) return fit;
      }
    }
  }
  return {};
}

}  // namespace

Guide add_anchors(Model model, Guide guide, int probe, int width, const Job& job) {
  model.gap = kFreeEnds;
  std::vector<Rectangle> open;
  const auto consider = [&](Rectangle area) {
    const int least = std::abs(area.rows() - area.columns()) > kLongGap ? kFewestPairs : std::max(width, kFewestPairs);
    if (std::min(area.rows(), area.columns()) > least) open.push_back(area);
  };
  for (size_t g = 1; g < guide.size(); ++g) consider({guide[g - 1], guide[g]});
  while (!open.empty()) {
    const std::vector<Rectangle> areas = std::exchange(open, {});
    std::vector<Guide> fits(areas.size());
    job.share(areas.size(), [&](size_t a) { fits[a] = probe_rectangle(model, areas[a], probe, job); });
    for (size_t a = 0; a < areas.size(); ++a) {
      if (fits[a].empty()) continue;
      guide.insert(guide.end(), fits[a].begin(), fits[a].end());
      consider({areas[a].from, fits[a].front()});
      consider({fits[a].back(), areas[a].to});
    }
  }
  std::ranges::sort(guide, {}, [](Point point) { return int64_t{point.i} + point.j; });
  guide.erase(std::unique(guide.begin(), guide.end()), guide.end());
  return guide;
}

}  // namespace hdcore::align
