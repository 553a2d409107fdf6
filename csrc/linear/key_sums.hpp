// The vectorised heart of templates.hpp: from the values of atoms to the keys of templates, with a site in each lane.
#pragma once

#include <cstddef>
#include <cstdint>

namespace hdcore {

inline constexpr int kMostAtoms = 6;  // in a template

// Sites whose keys are computed together. That shares the work of reading the tables, and fills the widest vector.
inline constexpr size_t kSitesTogether = 8;

struct Conjunction {
  int32_t atoms[kMostAtoms];
  uint64_t salt;
};

// Word is uint64_t, or a vector of them.
template <class Word>
__attribute__((always_inline)) inline Word hash_atom(uint64_t salt, Word value) {
  const Word product = (value ^ salt) * 0x9e3779b97f4a7c15ULL;
  return product ^ product >> 29;
}

// For 1 or kSitesTogether sites.
template <size_t kSites>
struct KeySums {
  // Replaces each value in atoms[atom][site] with its hash.
  void (*hash)(const uint64_t* salts, size_t count, uint64_t* atoms);
  // Writes keys[template][site]. The templates are sorted by their number of atoms, and arity_ends[n] have at most n.
  void (*sum)(const Conjunction* templates, const size_t* arity_ends, const uint64_t* atoms, uint64_t* keys);
};

}  // namespace hdcore
