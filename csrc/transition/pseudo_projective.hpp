// Pseudo-projective parsing (Nivre and Nilsson 2005). heads[w] is the head of word w + 1, and the heads form a tree.
#pragma once

#include <cstdint>
#include <span>

namespace hdcore {

// Lifts non-projective arcs, shortest first and one step at a time, until none is left.
void lift_arcs(std::span<int32_t> heads);

// Moves each word whose `sought` label is not -1 down to the first word with that label that a breadth-first search
// finds under its head, outside its own subtree. If there is none, it stays.
void lower_arcs(std::span<int32_t> heads, std::span<const int32_t> labels, std::span<const int32_t> sought);

}  // namespace hdcore
