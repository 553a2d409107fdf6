// A vocabulary as the core sees it: UTF-8 strings, each followed by a NUL byte.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

namespace hdcore {

using Strings = std::vector<std::string_view>;

inline Strings split_strings(std::string_view data) {
  Strings strings;
  for (size_t start = 0, end; (end = data.find('\0', start)) != data.npos; start = end + 1) {
    strings.push_back(data.substr(start, end - start));
  }
  return strings;
}

constexpr bool starts_character(char byte) { return (static_cast<unsigned char>(byte) & 0xC0) != 0x80; }

// The first `count` characters, or all if there are fewer.
constexpr std::string_view prefix(std::string_view text, int count) {
  size_t end = 0;
  while (end < text.size() && (!starts_character(text[end]) || count-- > 0)) ++end;
  return text.substr(0, end);
}

// The last `count` characters, or all if there are fewer.
constexpr std::string_view suffix(std::string_view text, int count) {
  size_t start = text.size();
  while (start > 0 && count > 0) count -= starts_character(text[--start]);
  return text.substr(start);
}

}  // namespace hdcore
