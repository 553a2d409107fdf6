// Joins a chunk head's own suffix with its postpositions and auxiliaries, as in 0_के_लिए and या_जा+ता_है.
#pragma once

#include <span>
#include <string>

#include "common/interner.hpp"
#include "common/strings.hpp"

namespace hdcore {

// Arrays over the postpositions and auxiliaries. Those of one head are neighbours.
struct Markers {
  std::span<const int32_t> lemmas, tokens, heads;
  std::span<const bool> of_verb;     // then each marker brings its own suffix too
  std::span<const bool> of_pronoun;  // then the head's suffix is dropped: इसके लिए is 0_लिए
};

// `own` is each token's code in `suffixes`. Sets `joined` to its vibhakti's code in the strings that are returned.
inline std::string join_vibhakti(const Strings& suffixes, std::span<const int32_t> own, const Strings& lemmas,
                                 const Markers& markers, std::span<int32_t> joined) {
  Interner interner;
  std::vector<int32_t> suffix_codes;
  for (std::string_view suffix : suffixes) suffix_codes.push_back(interner.add(suffix.data(), suffix.size()));
  for (size_t token = 0; token < own.size(); ++token) joined[token] = suffix_codes[own[token]];

  std::string text;
  for (size_t m = 0; m < markers.heads.size();) {
    const int32_t head = markers.heads[m];
    text = markers.of_pronoun[m] || suffixes[own[head]].empty() ? "0" : suffixes[own[head]];
    for (; m < markers.heads.size() && markers.heads[m] == head; ++m) {
      const std::string_view lemma = lemmas[markers.lemmas[m]], suffix = suffixes[own[markers.tokens[m]]];
      text.append("_").append(lemma);
      if (markers.of_verb[m] && !suffix.empty() && suffix != "0" && suffix != lemma) text.append("+").append(suffix);
    }
    joined[head] = interner.add(text.data(), text.size());
  }
  return interner.data();
}

}  // namespace hdcore
