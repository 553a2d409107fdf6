#include "align/lattice.hpp"

#include <cmath>

namespace hdcore::align {
namespace {

constexpr double kNever = -1e30;  // finite, so that differences are never NaN
constexpr double kNegligible = -16;
constexpr double kLeastCandidate = 0.01;  // a less probable bead joins a minimum-risk path only if the best path has it

// The score of reaching a cell in any way, and of reaching it within a run of unmatched sentences on each side.
struct Totals {
  double any = kNever, source_gap = kNever, target_gap = kNever;
};

struct Best {
  double operator()(double a, double b) const { return std::max(a, b); }
};

// log(exp(a) + exp(b)), from a table.
class Sum {
 public:
  Sum() {
    for (int at = 0; at <= kLast + 1; ++at) excess_.push_back(at < kLast ? std::log1p(std::exp(-at / kSteps)) : 0);
  }

  double operator()(double a, double b) const {
    const double place = std::min<double>(std::abs(a - b) * kSteps, kLast);
    const int below = place;
    return std::max(a, b) + excess_[below] + (place - below) * (excess_[below + 1] - excess_[below]);
  }

 private:
  static constexpr double kSteps = 64;
  static constexpr int kLast = -kNegligible * kSteps;
  std::vector<double> excess_;
};

// Calls visit(k, cell) for each shape k of bead that ends at (i, j) and starts at a cell of the band.
template <class Visit>
void for_beads_into(const Scores& scores, int i, int j, Visit visit) {
  for (size_t k = 0; k < scores.shapes.size(); ++k) {
    const int from_i = i - scores.shapes[k].source, from_j = j - scores.shapes[k].target;
    if (scores.band.holds(from_i, from_j)) visit(k, scores.band.cell(from_i, from_j));
  }
}

template <class Combine>
std::vector<Totals> forward(const Scores& scores, Gap gap, const Job& job) {
  static const Combine combine{};
  const Band& band = scores.band;
  std::vector<Totals> totals(band.size());
  totals[0].any = 0;
  for (int i = band.start().i; i <= band.end().i; ++i) {
    job.check();
    const int first = band.first(i), last = band.last(i);
    Totals* row = &totals[band.cell(i, first)];
    for (size_t k = 1; k < scores.shapes.size(); ++k) {
      const auto [up, left] = scores.shapes[k];
      if (i - up < band.start().i) continue;
      const int low = std::max(first, band.first(i - up) + left), high = std::min(last, band.last(i - up) + left);
      if (low > high) continue;
      const Totals* from = &totals[band.cell(i - up, low - left)];
      const float* bead = &scores.at(k, i, low);
      Totals* to = row + (low - first);
      for (int x = 0; x <= high - low; ++x) to[x].any = combine(to[x].any, from[x].any + bead[x]);
      for (int x = 0; x <= high - low && left == 0; ++x) {
        to[x].source_gap = combine(from[x].any + gap.open, from[x].source_gap) + gap.extend;
        to[x].any = combine(to[x].any, to[x].source_gap);
      }
    }
    const float* unmatched = &scores.at(0, i, first);  // only the ways in from the same row are left
    for (int x = 1; x <= last - first; ++x) {
      row[x].target_gap = combine(row[x - 1].any + gap.open, row[x - 1].target_gap) + gap.extend;
      row[x].any = combine(combine(row[x].any, row[x - 1].any + unmatched[x]), row[x].target_gap);
    }
  }
  return totals;
}

// The path through `candidates` with the greatest expected F, to first order. Each bead costs 1/2. A right pair gains
// 1, and a right unmatched sentence 1/2, since it adds to precision but not to recall. Some whole path must be there.
Path minimum_risk_path(const Band& band, Path candidates) {
  const auto cell = [&](Point point) { return band.cell(point.i, point.j); };
  std::ranges::stable_sort(candidates, {}, [&](const Step& step) { return cell(step.end); });
  std::vector<double> gains(band.size(), -INFINITY);
  std::vector<const Step*> ways_in(band.size());
  gains[0] = 0;
  for (const Step& step : candidates) {
    const double gain = gains[cell(step.start())] + step.probability * (step.shape.paired() ? 1 : 0.5) - 0.5;
    if (gain > gains[cell(step.end)]) gains[cell(step.end)] = gain, ways_in[cell(step.end)] = &step;
  }
  Path path;
  for (Point point = band.end(); point != band.start(); point = path.back().start())
    path.push_back(*ways_in[cell(point)]);
  std::ranges::reverse(path);
  return path;
}

}  // namespace

Path best_path(const Scores& scores, Gap gap, const Job& job) {
  const Band& band = scores.band;
  const std::vector<Totals> totals = forward<Best>(scores, gap, job);
  const auto at = [&](Point point) -> const Totals& { return totals[band.cell(point.i, point.j)]; };
  Path path;
  for (Point point = band.end(); point != band.start(); point = path.back().start()) {
    Step step{point, {0, 0}, 0, false};
    double best = -INFINITY;
    for_beads_into(scores, point.i, point.j, [&](size_t k, size_t from) {
      const float bead = scores.at(k, point.i, point.j);
      const double total = totals[from].any + bead;
      if (total > best) best = total, step.shape = scores.shapes[k], step.score = bead;
    });
    if (best >= at(point).any) {
      path.push_back(step);
      continue;
    }
    const bool on_source = at(point).source_gap >= at(point).target_gap;
    const auto inside = on_source ? &Totals::source_gap : &Totals::target_gap;
    do {
      path.push_back({point, {on_source, !on_source}, static_cast<float>(gap.extend), true});
      point = path.back().start();
    } while (at(point).*inside > at(point).any + gap.open);
    path.back().score += gap.open;
  }
  std::ranges::reverse(path);
  return path;
}

Posterior weigh_paths(const Scores& scores, Gap gap, Path best, Decoding decoding, const Job& job) {
  const Band& band = scores.band;
  const Point start = band.start(), end = band.end();
  const std::vector<Totals> totals = forward<Sum>(scores, gap, job);
  Posterior result{std::move(best), totals.back().any, std::vector<double>(scores.shapes.size())};

  // The backward pass hands each cell's probability to the ways into it, so it can skip the cells that have none.
  std::vector<Totals> mass(band.size(), {0, 0, 0});
  std::vector<double> source_alone(end.i - start.i + 1, 1), target_alone(end.j - start.j + 1, 1);
  std::vector<double> weights(scores.shapes.size());
  mass.back().any = 1;
  const double least = std::exp(kNegligible);
  for (int i = end.i; i >= start.i; --i) {
    job.check();
    for (int j = band.last(i); j >= band.first(i); --j) {
      const size_t cell = band.cell(i, j);
      if (mass[cell].any + mass[cell].source_gap + mass[cell].target_gap < least) continue;
      const auto weight = [&](double score) { return std::exp(score - totals[cell].any); };
      double whole = weight(totals[cell].source_gap) + weight(totals[cell].target_gap);  // 1, but for rounding
      for_beads_into(scores, i, j, [&](size_t k, size_t from) {
        whole += weights[k] = weight(totals[from].any + scores.at(k, i, j));
      });
      if (cell > 0) mass[cell].any /= whole;
      const auto leave_gap = [&](double Totals::* inside, int from_i, int from_j) {
        const double held = mass[cell].*inside + mass[cell].any * weight(totals[cell].*inside);
        if (held < least || !band.holds(from_i, from_j)) return;
        const size_t from = band.cell(from_i, from_j);
        const double stays = std::min(std::exp(totals[from].*inside + gap.extend - totals[cell].*inside), 1.0);
        mass[from].*inside += held * stays;
        mass[from].any += held * (1 - stays);
      };
      leave_gap(&Totals::source_gap, i - 1, j);
      leave_gap(&Totals::target_gap, i, j - 1);
      for_beads_into(scores, i, j, [&](size_t k, size_t from) {
        const double flow = mass[cell].any * weights[k];
        mass[from].any += flow;
        result.counts[k] += flow;
        if (decoding == Decoding::kMinimumRisk && flow > kLeastCandidate) {
          result.path.push_back({{i, j}, scores.shapes[k], scores.at(k, i, j), false});
        }
        if (!scores.shapes[k].paired()) return;
        for (int back = 0; back < scores.shapes[k].source; ++back) source_alone[i - start.i - back] -= flow;
        for (int back = 0; back < scores.shapes[k].target; ++back) target_alone[j - start.j - back] -= flow;
      });
    }
  }
  for (Step& step : result.path) {
    const size_t from = band.cell(step.start().i, step.start().j), to = band.cell(step.end.i, step.end.j);
    const double probability = step.shape.paired()
                                   ? mass[to].any * std::exp(totals[from].any + step.score - totals[to].any)
                               : step.shape.source ? source_alone[step.end.i - start.i]
                                                   : target_alone[step.end.j - start.j];
    step.probability = std::clamp(probability, 0.0, 1.0);
  }
  if (decoding == Decoding::kMinimumRisk) result.path = minimum_risk_path(band, std::move(result.path));
  return result;
}

}  // namespace hdcore::align
