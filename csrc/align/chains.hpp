// The geometric method's map of a bitext (SIMR; Melamed 1996).
//
// The two texts are the axes of a plane, and two linked tokens are a point in it. A rectangle grows from the end of
// the last chain until it holds a chain: a few unambiguous points, close to a line of about the bitext's slope.
#pragma once

#include "align/band.hpp"
#include "align/job.hpp"
#include "align/text.hpp"

namespace hdcore::align {

// The source and the target sentence of each point of each chain. Where no chain is found, the search moves on along
// `guide`. `slope` is the usual number of target tokens for a source token.
std::vector<Point> find_chains(const Text& source, const Text& target, const LinkTable& links, const Guide& guide,
                               double slope, Job& job);

}  // namespace hdcore::align
