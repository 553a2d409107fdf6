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

enum class Decoding {
  kViterbi,      // the most probable path
  kMinimumRisk,  // the path with the highest expected F
};

// A path, and what the forward-backward algorithm says of all paths.
struct Posterior {
  Path path;
  double log_partition = 0;    // the log of the total weight of all paths
  std::vector<double> counts;  // the expected number of beads of each shape, outside gaps
};

// Gives each bead the share of all paths' weight that holds it. An unmatched sentence counts as the same bead wherever
// it falls among the other side's. `best` is the result of best_path.
Posterior weigh_paths(const Scores& scores, Gap gap, Path best, Decoding decoding, const Job& job);

}  // namespace hdcore::align
