// What a method knows: the shapes of bead that it allows, and the evidence for each bead. Scores are natural logs.
#pragma once

#include <memory>

#include "align/band.hpp"
#include "align/job.hpp"

namespace hdcore::align {

// How many sentences a bead takes from each side.
struct Shape {
  int source, target;
  bool paired() const { return source > 0 && target > 0; }
};

// A score for each shape of bead that ends at each cell of a band.
struct Scores {
  const Band& band;
  std::span<const Shape> shapes;
  std::vector<float> values;  // [shape][cell]

  float& at(size_t k, int i, int j) { return values[k * band.size() + band.cell(i, j)]; }
  const float& at(size_t k, int i, int j) const { return values[k * band.size() + band.cell(i, j)]; }

  int largest() const {
    int size = 1;
    for (const Shape shape : shapes) size = std::max({size, shape.source, shape.target});
    return size;
  }

  // Calls visit(end, shape, count, scores) for each row's run of beads of one shape that start within the band's
  // rectangle. `end` is that of the first.
  template <class Visit>
  void for_runs(Visit visit) {
    const Point start = band.start();
    for (int i = start.i; i <= band.end().i; ++i) {
      for (size_t k = 0; k < shapes.size(); ++k) {
        const int first = std::max(band.first(i), start.j + shapes[k].target), count = band.last(i) - first + 1;
        if (i - shapes[k].source >= start.i && count > 0) visit(Point{i, first}, shapes[k], count, &at(k, i, first));
      }
    }
  }

  // Adds score(end, shape) to each of those beads.
  template <class Score>
  void add(Score score) {
    for_runs([&](Point end, Shape shape, int count, float* run) {
      for (int x = 0; x < count; ++x) run[x] += score(Point{end.i, end.j + x}, shape);
    });
  }
};

class Evidence {
 public:
  virtual ~Evidence() = default;
  // The number of sentences on each side.
  virtual Point size() const = 0;
  virtual void add_to(Scores& scores, const Job& job) const = 0;
};

// A run of unmatched sentences on one side may be scored as a whole: `open` once and `extend` for each sentence.
struct Gap {
  double open, extend;
};

struct Model {
  std::vector<Shape> shapes;  // 0-1 first, and 1-0 and 1-1 among them. No other shape lacks a side.
  std::vector<float> priors;  // one for each shape
  Gap gap;
  std::vector<std::shared_ptr<const Evidence>> evidence;

  Scores score(const Band& band, const Job& job) const {
    Scores scores{band, shapes, {}};
    scores.values.reserve(band.size() * shapes.size());
    for (const float prior : priors) scores.values.insert(scores.values.end(), band.size(), prior);
    for (const auto& part : evidence) job.check(), part->add_to(scores, job);
    return scores;
  }
};

}  // namespace hdcore::align
