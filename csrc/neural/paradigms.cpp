#include "neural/paradigms.hpp"

namespace hdcore {
namespace {

constexpr std::string_view kVowels = "ािीुूेैोौआईऊएओ";
constexpr size_t kLetterBytes = 3;  // of any Devanagari character

}  // namespace

// UTF-8 sorts as code points do.
bool is_stem_shaped(std::string_view stem) {
  if (stem.size() <= kLetterBytes) return stem == "आ";
  for (size_t at = 0; at < stem.size(); at += kLetterBytes) {
    const std::string_view letter = stem.substr(at, kLetterBytes);
    if (letter < "\u0900" || letter > "\u097f") return false;
  }
  const std::string_view last = suffix(stem, 1);
  return (last >= "क" && last <= "ह") || last == "ा" || last == "ो";
}

std::vector<Reading> Paradigms::verb_readings(const std::string& key) const {
  std::vector<Reading> readings;
  if (const auto* irregular = find(irregular_verbs, key)) readings = *irregular;
  for (int letters = 0; letters <= longest_ending; ++letters) {
    const std::string ending(suffix(key, letters));
    if (ending.size() == key.size()) break;
    const std::string stem = key.substr(0, key.size() - ending.size());
    const auto* fitting = find(kVowels.find(suffix(stem, 1)) != kVowels.npos ? after_vowel : after_consonant, ending);
    if (!fitting) continue;
    const std::string* lemma = find(stems, stem);
    if (!lemma && !is_stem_shaped(stem)) continue;
    for (size_t cell : *fitting) readings.push_back({lemma ? *lemma : stem, stem, cell, lemma != nullptr});
  }
  return readings;
}

}  // namespace hdcore
