// Finds the path where nothing is known of it, without filling the table.
//
// A probe is a few neighbouring sentences of the shorter side. It is matched against the other side, first near the
// diagonal and then ever further off, until it fits too well for chance. The fit splits the rectangle in two, and each
// part is probed in turn. A missing stretch costs time in proportion to its length.
#pragma once

#include "align/model.hpp"

namespace hdcore::align {

// `guide` with points added wherever its neighbours are more than `width` sentences apart on both sides, and a probe
// of `probe` sentences finds its place. The model's scores must be likelihood ratios against unrelated sentences.
Guide add_anchors(Model model, Guide guide, int probe, int width, const Job& job);

}  // namespace hdcore::align
