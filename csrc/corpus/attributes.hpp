// Writes the `Key=value|Key=value` lists of the FEATS and MISC columns.
#pragma once

#include <string>

#include "corpus/column.hpp"

namespace hdcore {

struct Attribute {
  std::string_view key;
  const Column* values;
};

// Numbers the distinct keys from 0, in order of first appearance, and returns how many there are.
inline uint64_t renumber(std::vector<uint64_t>& keys) {
  Interner numbers;
  for (uint64_t& key : keys) key = numbers.add(reinterpret_cast<const char*>(&key), sizeof key);
  return numbers.size();
}

// Each row's attributes that have a value, in the order given, and then the list that it has in `rest`.
inline Column join_attributes(std::span<const Attribute> attributes, const Column& rest) {
  Column joined{std::vector<int32_t>(rest.size()), {}};
  // Rows of one kind have the same codes in every column, so their text is made once. The codes are a kind's digits.
  std::vector<uint64_t> kinds(rest.codes.begin(), rest.codes.end());
  uint64_t bound = rest.values.size();
  for (const Attribute& attribute : attributes) {
    const uint64_t base = attribute.values->values.size();
    if (base <= 1) continue;
    if (bound > UINT64_MAX / base) bound = renumber(kinds);
    const int32_t* codes = attribute.values->codes.data();
    for (size_t row = 0; row < kinds.size(); ++row) kinds[row] = kinds[row] * base + codes[row];
    bound *= base;
  }
  renumber(kinds);

  std::vector<int32_t> code_of_kind;
  std::string text;
  for (size_t row = 0; row < rest.size(); ++row) {
    const size_t kind = kinds[row];
    if (kind == code_of_kind.size()) {
      text.clear();
      for (const auto& [key, values] : attributes) {
        if (!(*values)[row].empty()) text.append(key).append("=").append((*values)[row]).append("|");
      }
      if (rest[row].empty() && !text.empty()) text.pop_back();
      code_of_kind.push_back(joined.values.add(text.append(rest[row])));
    }
    joined.codes[row] = code_of_kind[kind];
  }
  return joined;
}

}  // namespace hdcore
