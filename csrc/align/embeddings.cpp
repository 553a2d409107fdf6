#include "align/embeddings.hpp"

#include <array>
#include <cmath>
#include <numeric>

namespace hdcore::align {
namespace {

// Keeps separate partial sums, so that the compiler can vectorise it without reordering any addition.
float dot(std::span<const float> a, std::span<const float> b) {
  std::array<float, 16> sums{};
  size_t at = 0;
  for (; at + sums.size() <= a.size(); at += sums.size()) {
    for (size_t lane = 0; lane < sums.size(); ++lane) sums[lane] += a[at + lane] * b[at + lane];
  }
  for (; at < a.size(); ++at) sums[0] += a[at] * b[at];
  return std::accumulate(sums.begin(), sums.end(), 0.0f);
}

// 1 / |sum| for each run of up to `largest` sentences within a range, as [size - 1][end - first].
std::vector<std::vector<float>> inverse_norms(const Embeddings& side, int first, int last, int largest) {
  std::vector result(largest, std::vector<float>(last - first + 1));
  std::vector<float> sum;
  for (int end = first + 1; end <= last; ++end) {
    sum.assign(side.dimensions, 0);
    for (int size = 1; size <= std::min(largest, end - first); ++size) {
      std::ranges::transform(sum, side[end - size], sum.begin(), std::plus{});
      result[size - 1][end - first] = 1 / std::sqrt(dot(sum, sum) + 1e-12f);
    }
  }
  return result;
}

// One source sentence's dot products with the target sentences from `first` on, as running totals.
struct Products {
  int first = 0;
  std::vector<double> before;

  double between(int from, int to) const { return before[to - first] - before[from - first]; }
};

}  // namespace

// S . T is a sum of products of single sentences, so each cell of the band costs one product, whatever the shapes.
void EmbeddingEvidence::add_to(Scores& scores, const Job& job) const {
  const Band& band = scores.band;
  const Point start = band.start(), end = band.end();
  const int largest = scores.largest();
  const auto source_norms = inverse_norms(*source_, start.i, end.i, largest);
  const auto target_norms = inverse_norms(*target_, start.j, end.j, largest);

  std::vector<Products> rows(end.i - start.i);
  for (int i = start.i; i < end.i; ++i) {
    job.check();
    Products& row = rows[i - start.i];
    row = {std::max(band.first(i + 1) - largest, start.j), {0}};
    for (int j = row.first; j < band.last(std::min(i + largest, end.i)); ++j) {
      row.before.push_back(row.before.back() + dot((*source_)[i], (*target_)[j]));
    }
  }
  scores.for_runs([&](Point at, Shape shape, int count, float* run) {
    const auto line = lines_.find({shape.source, shape.target});
    if (!shape.paired() || line == lines_.end()) return;
    const auto [slope, intercept] = line->second;
    const float source_norm = source_norms[shape.source - 1][at.i - start.i];
    for (int j = at.j; j < at.j + count; ++j) {
      double product = 0;
      for (int i = at.i - shape.source; i < at.i; ++i) product += rows[i - start.i].between(j - shape.target, j);
      *run++ += slope * product * source_norm * target_norms[shape.target - 1][j - start.j] + intercept;
    }
  });
}

}  // namespace hdcore::align
