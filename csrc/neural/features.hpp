// What the network sees of a word. Training and parsing share this code.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

namespace hdcore {

// Appends a key for the whole word, then for its prefixes, suffixes, length and shape.
// `cased` is the normalised word and `lowered` its lower case. After the word may come tags for the network to
// read, each behind a tab; each adds one key.
void add_feature_keys(std::string_view cased, std::string_view lowered, std::vector<uint64_t>& keys);

}  // namespace hdcore
