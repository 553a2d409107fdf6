// The vectorised heart of chu_liu_edmonds.hpp.
#pragma once

#include "decode/scores.hpp"

namespace hdcore {

// A word, or a cycle of nodes contracted into one.
template <class T>
struct ContractionNode {
  T best;            // score of the best arc into it from another word
  double from_root;  // score of the best arc into it from the root; wider than T, so that it cannot overflow
  int32_t head;      // the word that the chosen arc comes from; 0 for the root
  int32_t outer;     // union-find link towards the outermost cycle around it
  int32_t previous;  // the node before it on the path being followed; later, the next member of its cycle
  int32_t member;    // for a cycle, its first member
  int32_t walk;      // the walk that reached it; 0 for none yet
};

template <class T>
struct Contraction {
  // Takes scratch for 2 * size nodes, and as many rows, each padded to whole cache lines.
  Decoded (*run)(ScoreView<T> scores, Roots roots, int32_t* heads, T* rows, ContractionNode<T>* nodes);
};

}  // namespace hdcore
