// Hashes whose values are stored in model files, and so may never change.
#pragma once

#include <cstdint>
#include <string_view>

namespace hdcore {

// Spreads every bit of x over the whole result (the SplitMix64 finaliser).
constexpr uint64_t mix(uint64_t x) {
  x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9ULL;
  x = (x ^ (x >> 27)) * 0x94d049bb133111ebULL;
  return x ^ (x >> 31);
}

// FNV-1a over unsigned bytes, then mixed. Different seeds give unrelated hashes.
constexpr uint64_t hash_text(std::string_view text, uint64_t seed = 0) {
  uint64_t hash = 0xcbf29ce484222325ULL ^ mix(seed);
  for (char byte : text) hash = (hash ^ static_cast<unsigned char>(byte)) * 0x100000001b3ULL;
  return mix(hash);
}

}  // namespace hdcore
