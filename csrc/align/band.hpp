// The part of the alignment table that is searched. Cell (i, j) lies after i source and j target sentences.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace hdcore::align {

struct Point {
  int i, j;
  bool operator==(const Point&) const = default;
};

// Points that never go back on either axis.
using Guide = std::vector<Point>;

// A run of cells in each row, from one corner of a rectangle to the other. Neither edge ever moves left.
class Band {
 public:
  // The rectangle between each two neighbours in `guide`, or a strip along its diagonal if both sides exceed `width`.
  Band(std::span<const Point> guide, int width);

  // Adds the cells within `radius` rows and `radius` columns of the band.
  void widen(int radius);
  // Adds the cells within `radius` rows and `radius` columns of each point.
  void widen_around(std::span<const Point> points, int radius);
  // The same cells with the axes swapped.
  Band transposed() const;

  Point start() const { return {top_, first_.front()}; }
  Point end() const { return {top_ + static_cast<int>(last_.size()) - 1, last_.back()}; }
  int first(int i) const { return first_[i - top_]; }
  int last(int i) const { return last_[i - top_]; }
  size_t size() const { return before_.back(); }
  size_t cell(int i, int j) const { return before_[i - top_] + (j - first(i)); }
  // For a point that is not below the last row.
  bool holds(int i, int j) const { return i >= top_ && j >= first(i) && j <= last(i); }
  // Whether a cell within `margin` steps is in the rectangle but not in the band.
  bool near_edge(Point point, int margin) const;

 private:
  Band() = default;
  void number_cells();

  int top_ = 0;
  std::vector<int> first_, last_;
  std::vector<size_t> before_;
};

}  // namespace hdcore::align
