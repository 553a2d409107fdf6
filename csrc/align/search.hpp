// The search that all methods share: a band along a guide, which grows where the best path presses on its edge.
#pragma once

#include "align/lattice.hpp"

namespace hdcore::align {

struct Reach {
  int width;   // the widest rectangle between two points of the guide that is searched whole
  int radius;  // how far the band extends beyond those rectangles at first
};

// The best path along `guide`, with probabilities. It passes through each of `fences`, which are points of the guide
// and include its two ends. A long guide is cut into pieces, which are searched apart, so memory is bounded.
Posterior search(const Model& model, const Guide& guide, const Guide& fences, Reach reach, Decoding decoding, Job& job);

}  // namespace hdcore::align
