#include "neural/features.hpp"

#include <algorithm>
#include <string>

#include "common/hash.hpp"
#include "common/strings.hpp"

namespace hdcore {
namespace {

// Hash seeds. Model files depend on them.
enum Kind : uint64_t { kWord = 0, kLength = 1, kShape = 2, kPrefix = 10, kSuffix = 20, kTag = 30 };

// Classes of characters, with runs collapsed: "Delhi-6" is "Aa-0".
std::string shape(std::string_view cased, std::string_view lowered) {
  std::string classes;
  while (!lowered.empty() && classes.size() < 4) {
    const std::string_view as_cased = prefix(cased, 1), character = prefix(lowered, 1);
    const char first = character[0];
    const char kind = as_cased != character          ? 'A'
                      : first >= 'a' && first <= 'z' ? 'a'
                      : character.size() > 1         ? 'x'
                                                     : first;
    if (!classes.ends_with(kind)) classes += kind;
    cased.remove_prefix(as_cased.size());
    lowered.remove_prefix(character.size());
  }
  return classes;
}

}  // namespace

void add_feature_keys(std::string_view cased, std::string_view lowered, std::vector<uint64_t>& keys) {
  const std::string_view word = lowered.substr(0, lowered.find('\t'));
  keys.push_back(hash_text(word, kWord));
  for (int size : {2, 3, 5}) keys.push_back(hash_text(prefix(word, size), kPrefix + size));
  for (int size : {1, 2, 3, 4}) keys.push_back(hash_text(suffix(word, size), kSuffix + size));
  const auto length = static_cast<char>(std::min<int64_t>(std::ranges::count_if(word, starts_character), 9));
  keys.push_back(hash_text({&length, 1}, kLength));
  keys.push_back(hash_text(shape(cased, word), kShape));
  for (size_t tab = cased.find('\t'), seed = kTag; tab != cased.npos; ++seed) {
    const size_t start = tab + 1;
    tab = cased.find('\t', start);
    keys.push_back(hash_text(cased.substr(start, tab - start), seed));
  }
}

}  // namespace hdcore
