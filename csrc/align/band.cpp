#include "align/band.hpp"

#include <algorithm>
#include <cstdint>

namespace hdcore::align {

Band::Band(std::span<const Point> guide, int width)
    : top_(guide.front().i), first_(guide.back().i - top_ + 1, guide.back().j), last_(first_.size(), guide.front().j) {
  for (size_t g = 1; g < guide.size(); ++g) {
    const Point from = guide[g - 1], to = guide[g];
    const int64_t rows = to.i - from.i, columns = to.j - from.j;
    const bool whole = std::min(rows, columns) <= width;
    const int64_t reach = whole ? columns : (width / 2 + 1) * std::max(rows, columns) / rows + 1;
    for (int i = from.i; i <= to.i; ++i) {
      const int64_t centre = from.j + (whole ? 0 : (i - from.i) * columns / rows);
      first_[i - top_] = std::min<int64_t>(first_[i - top_], std::max<int64_t>(centre - reach, from.j));
      last_[i - top_] = std::max<int64_t>(last_[i - top_], std::min<int64_t>(centre + reach, to.j));
    }
  }
  number_cells();
}

void Band::widen(int radius) {
  const int rows = first_.size(), left = start().j, right = end().j;
  for (int row = rows - 1; row >= 0; --row) first_[row] = std::max(first_[std::max(row - radius, 0)] - radius, left);
  for (int row = 0; row < rows; ++row) last_[row] = std::min(last_[std::min(row + radius, rows - 1)] + radius, right);
  number_cells();
}

void Band::widen_around(std::span<const Point> points, int radius) {
  const int rows = first_.size(), left = start().j, right = end().j;
  for (const Point point : points) {
    int& first = first_[std::min(point.i - top_ + radius, rows - 1)];
    int& last = last_[std::max(point.i - top_ - radius, 0)];
    first = std::min(first, std::max(point.j - radius, left));
    last = std::max(last, std::min(point.j + radius, right));
  }
  for (int row = rows - 2; row >= 0; --row) first_[row] = std::min(first_[row], first_[row + 1]);
  for (int row = 1; row < rows; ++row) last_[row] = std::max(last_[row], last_[row - 1]);
  number_cells();
}

Band Band::transposed() const {
  Band result;
  result.top_ = start().j;
  for (int j = start().j, upper = top_, lower = top_; j <= end().j; ++j) {
    while (last(upper) < j) ++upper;
    while (lower < end().i && first(lower + 1) <= j) ++lower;
    result.first_.push_back(upper);
    result.last_.push_back(lower);
  }
  result.number_cells();
  return result;
}

bool Band::near_edge(Point point, int margin) const {
  return first(std::min(point.i + margin, end().i)) > std::max(point.j - margin, start().j) ||
         last(std::max(point.i - margin, top_)) < std::min(point.j + margin, end().j);
}

void Band::number_cells() {
  before_.assign(first_.size() + 1, 0);
  for (size_t row = 0; row < first_.size(); ++row) before_[row + 1] = before_[row] + last_[row] - first_[row] + 1;
}

}  // namespace hdcore::align
