// Reads chunks off a tree whose arcs are marked as inside a chunk or between chunks.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace hdcore {

// Sets owners[w] to the word that heads w's chunk (both counted from 0). `heads` is a tree: 1-based, 0 for the root.
// A word marked `inside` joins its head's chunk, unless another chunk lies between them: then it starts its own.
// So every chunk is an unbroken run of words, and a subtree.
inline void find_chunks(std::span<const int32_t> heads, std::span<const bool> inside, std::span<int32_t> owners) {
  const int size = static_cast<int>(heads.size());
  std::vector<char> joins(size);
  for (int w = 0; w < size; ++w) joins[w] = inside[w] && heads[w] > 0;
  for (bool changed = true; changed;) {
    for (int w = 0; w < size; ++w) {
      owners[w] = w;
      for (int steps = 0; joins[owners[w]] && steps < size; ++steps) owners[w] = heads[owners[w]] - 1;
    }
    changed = false;
    for (int w = 0; w < size; ++w) {
      const int head = heads[w] - 1, step = head > w ? 1 : -1;
      for (int between = w; joins[w] && between != head; between += step) {
        if (owners[between] != owners[w]) joins[w] = false, changed = true;
      }
    }
  }
}

}  // namespace hdcore
