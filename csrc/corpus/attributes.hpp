// Writes the `Key=value|Key=value` lists of the FEATS and MISC columns.
#pragma once

#include <string>

#include "corpus/column.hpp"

namespace hdcore {

struct Attribute {
  std::string_view key;
  const Column* values;
};

// Each row's attributes that have a value, in the order given, and then the list that it has in `rest`.
inline Column join_attributes(std::span<const Attribute> attributes, const Column& rest) {
  Column joined{std::vector<int32_t>(rest.size()), {}};
  Interner kinds;  // rows of one kind have the same codes in every column, so their text is made once
  std::vector<int32_t> codes(attributes.size() + 1), code_of_kind;
  std::string text;
  for (size_t row = 0; row < rest.size(); ++row) {
    for (size_t a = 0; a < attributes.size(); ++a) codes[a] = attributes[a].values->codes[row];
    codes.back() = rest.codes[row];
    const size_t kind = kinds.add(reinterpret_cast<const char*>(codes.data()), codes.size() * sizeof codes[0]);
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
