#include "align/lattice.hpp"

#include <array>
#include <cmath>

namespace hdcore::align {
namespace {

constexpr double kNever = -1e30;  // finite, so that differences are never NaN
constexpr double kNegligible = -16;

// The score of reaching a cell in any way, and of reaching it within a run of unmatched sentences on each side.
struct Totals {
  double any = kNever, source_gap = kNever, target_gap = kNever;
};

struct Best {
  static double of(std::span<const double> terms) { return *std::ranges::max_element(terms); }
};

struct Sum {
  static double of(std::span<const double> terms) {
    const double most = Best::of(terms);
    float sum = 0;
    for (const double term : terms) {
      if (term - most > kNegligible) sum += term == most ? 1 : std::exp(static_cast<float>(term - most));
    }
    return sum == 1 ? most : most + std::log(sum);
  }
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
  const Band& band = scores.band;
  std::vector<Totals> totals(band.size());
  std::vector<double> terms(scores.shapes.size() + 2);
  const auto skip = [&](double outside, double inside) {
    return Combine::of(std::array{outside + gap.open, inside}) + gap.extend;
  };
  totals[0].any = 0;
  for (int i = band.start().i; i <= band.end().i; ++i) {
    job.check();
    for (int j = band.first(i) + (i == band.start().i); j <= band.last(i); ++j) {
      Totals* here = &totals[band.cell(i, j)];
      if (band.holds(i - 1, j)) {
        const Totals& above = totals[band.cell(i - 1, j)];
        here->source_gap = skip(above.any, above.source_gap);
      }
      if (j > band.first(i)) here->target_gap = skip(here[-1].any, here[-1].target_gap);
      size_t count = 0;
      terms[count++] = here->source_gap;
      terms[count++] = here->target_gap;
      const float* bead = scores.at(i, j);
      for_beads_into(scores, i, j, [&](size_t k, size_t from) { terms[count++] = totals[from].any + bead[k]; });
      here->any = Combine::of({terms.data(), count});
    }
  }
  return totals;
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
    const float* bead = scores.at(point.i, point.j);
    for_beads_into(scores, point.i, point.j, [&](size_t k, size_t from) {
      const double total = totals[from].any + bead[k];
      if (total > best) best = total, step.shape = scores.shapes[k], step.score = bead[k];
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

void weigh_path(const Scores& scores, Gap gap, Path& path, const Job& job) {
  const Band& band = scores.band;
  const Point start = band.start(), end = band.end();
  const std::vector<Totals> totals = forward<Sum>(scores, gap, job);

  // The backward pass hands each cell's probability to the ways into it, so it can skip the cells that have none.
  std::vector<Totals> mass(band.size(), {0, 0, 0});
  std::vector<double> source_alone(end.i - start.i + 1, 1), target_alone(end.j - start.j + 1, 1);
  mass.back().any = 1;
  const double least = std::exp(kNegligible);
  for (int i = end.i; i >= start.i; --i) {
    job.check();
    for (int j = band.last(i); j >= band.first(i); --j) {
      const size_t cell = band.cell(i, j);
      const auto share = [&](double score) { return mass[cell].any * std::exp(score - totals[cell].any); };
      const auto leave_gap = [&](double Totals::* inside, int from_i, int from_j) {
        const double held = mass[cell].*inside + (mass[cell].any > least ? share(totals[cell].*inside) : 0);
        if (held < least || !band.holds(from_i, from_j)) return;
        const size_t from = band.cell(from_i, from_j);
        const double stays = std::min(std::exp(totals[from].*inside + gap.extend - totals[cell].*inside), 1.0);
        mass[from].*inside += held * stays;
        mass[from].any += held * (1 - stays);
      };
      leave_gap(&Totals::source_gap, i - 1, j);
      leave_gap(&Totals::target_gap, i, j - 1);
      if (mass[cell].any <= least) continue;
      for_beads_into(scores, i, j, [&](size_t k, size_t from) {
        const double flow = share(totals[from].any + scores.at(i, j)[k]);
        mass[from].any += flow;
        if (!scores.shapes[k].paired()) return;
        for (int back = 0; back < scores.shapes[k].source; ++back) source_alone[i - start.i - back] -= flow;
        for (int back = 0; back < scores.shapes[k].target; ++back) target_alone[j - start.j - back] -= flow;
      });
    }
  }
  for (Step& step : path) {
    const size_t from = band.cell(step.start().i, step.start().j), to = band.cell(step.end.i, step.end.j);
    const double probability = step.shape.paired()
                                   ? mass[to].any * std::exp(totals[from].any + step.score - totals[to].any)
                               : step.shape.source ? source_alone[step.end.i - start.i]
                                                   : target_alone[step.end.j - start.j];
    step.probability = std::clamp(probability, 0.0, 1.0);
  }
}

}  // namespace hdcore::align
