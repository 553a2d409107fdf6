// Reads chunks off a tree whose arcs are marked as inside a chunk or between chunks.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "common/interner.hpp"
#include "common/strings.hpp"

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

// Names each chunk by its head's tag, as NP, NP2, NP3 and so on through each sentence. `owners` gives each token's
// chunk head. Sets names[t] to a code in the strings that are returned.
inline std::string name_chunks(const Strings& tag_names, std::span<const int32_t> tags, std::span<const int32_t> owners,
                               std::span<const int64_t> offsets, std::span<int32_t> names) {
  Interner interner;
  std::vector<std::vector<int32_t>> codes(tag_names.size());  // [tag][chunks before it with that tag]
  std::vector<size_t> counts;
  std::ranges::fill(names, 0);
  for (size_t s = 0; s + 1 < offsets.size(); ++s) {
    counts.assign(tag_names.size(), 0);
    for (int64_t token = offsets[s]; token < offsets[s + 1]; ++token) {
      if (owners[token] != token) continue;
      const size_t tag = tags[token], before = counts[tag]++;
      if (before == codes[tag].size()) {
        const std::string name = std::string(tag_names[tag]) + (before ? std::to_string(before + 1) : "");
        codes[tag].push_back(interner.add(name.data(), name.size()));
      }
      names[token] = codes[tag][before];
    }
  }
  for (size_t token = 0; token < names.size(); ++token) names[token] = names[owners[token]];
  return interner.data();
}

}  // namespace hdcore
