// Dynamic programming over one band. Time and memory are linear in its cells.
#pragma once

#include "align/model.hpp"

namespace hdcore::align {

// A bead of a path.
struct Step {
  Point end;
  Shape shape;
  float score;
  bool in_gap;
  float probability = 0;

  Point start() const { return {end.i - shape.source, end.j - shape.target}; }
};

using Path = std::vector<Step>;

// The best path from the band's start to its end (Viterbi).
Path best_path(const Scores& scores, Gap gap, const Job& job);

// Gives each bead the share of all paths' weight that holds it (forward-backward). An unmatched sentence counts as
// the same bead wherever it falls among the other side's.
void weigh_path(const Scores& scores, Gap gap, Path& path, const Job& job);

}  // namespace hdcore::align
