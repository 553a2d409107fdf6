// Reads chunks off a tree whose arcs are marked as inside a chunk or between chunks.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "corpus/column.hpp"

namespace hdcore {

// Sets owners[w] to the word that heads w's chunk (both counted from 0). `heads` is a tree: 1-based, 0 for the root.
// A word that `joins` is in its head's chunk, unless another chunk lies between them: then it starts its own.
// So every chunk is an unbroken run of words, and a subtree.
inline void find_chunks(std::span<const int32_t> heads, std::span<char> joins, std::span<int32_t> owners) {
  const int size = static_cast<int>(heads.size());
  for (int w = 0; w < size; ++w) joins[w] = joins[w] && heads[w] > 0;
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

// Names each chunk by its head's tag, as NP, NP2, NP3 and so on through each sentence. `owners` gives each token's
// chunk head.
inline Column name_chunks(const Column& tags, std::span<const int32_t> owners, std::span<const int64_t> offsets) {
  Column names{std::vector<int32_t>(tags.size()), {}};
  std::vector<std::vector<int32_t>> codes(tags.values.size());  // [tag][chunks before it with that tag]
  std::vector<size_t> counts;
  for (size_t s = 0; s + 1 < offsets.size(); ++s) {
    counts.assign(codes.size(), 0);
    for (int64_t token = offsets[s]; token < offsets[s + 1]; ++token) {
      if (owners[token] != token) continue;
      const size_t tag = tags.codes[token], before = counts[tag]++;
      if (before == codes[tag].size()) {
        codes[tag].push_back(names.values.add(std::string(tags[token]) + (before ? std::to_string(before + 1) : "")));
      }
      names.codes[token] = codes[tag][before];
    }
  }
  for (size_t token = 0; token < names.size(); ++token) names.codes[token] = names.codes[owners[token]];
  return names;
}

}  // namespace hdcore
