// What a head takes from its postpositions and auxiliaries, as the treebank's own tools compute it.
#pragma once

#include <string>

#include "corpus/column.hpp"

namespace hdcore {

// A postposition or an auxiliary. In a list of markers, those of one head are neighbours.
struct Marker {
  int32_t token, head;
};

// The tokens that a verb takes its features from.
struct Agreement {
  int32_t verb, gender, number_and_person;
};

// `owners` gives the head of each token's chunk.
inline std::vector<Marker> chunk_markers(const Column& xpos, const Column& chunk_names,
                                         std::span<const int32_t> owners) {
  const auto is_postposition = xpos.rows_among({"PSP", "NST", "N_NST"});
  const auto is_auxiliary = xpos.rows_among({"VAUX", "V_VAUX"});
  const auto may_precede = xpos.rows_among({"PSP"});  // as in बतौर सावधानी
  const auto in_verb_group = chunk_names.rows_where([](std::string_view name) { return name.find("VG") != name.npos; });
  const auto in_fragment = chunk_names.rows_where([](std::string_view name) { return name.starts_with("FRAGP"); });
  std::vector<Marker> markers;
  for (int32_t token = 0; token < std::ssize(owners); ++token) {
    const int32_t head = owners[token];
    const bool follows = token > head && (is_postposition(token) || (is_auxiliary(token) && in_verb_group(token)));
    if ((follows || (token < head && may_precede(token))) && !in_fragment(token)) markers.push_back({token, head});
  }
  return markers;
}

// Calls visit(head, its markers) for each head whose Vib does not have its markers yet.
template <class Visit>
void for_each_unmarked_head(std::span<const Marker> markers, const Column& suffixes, Visit visit) {
  const auto is_marked = suffixes.rows_where([](std::string_view value) { return value.find('_') != value.npos; });
  for (size_t first = 0, end = 0; first < markers.size(); first = end) {
    while (end < markers.size() && markers[end].head == markers[first].head) ++end;
    if (!is_marked(markers[first].head)) visit(markers[first].head, markers.subspan(first, end - first));
  }
}

// Each word's own suffix, followed by its markers, as in 0_के_लिए and या_जा+ता_है.
inline Column join_vibhakti(std::span<const Marker> markers, const Column& suffixes, const Column& lemmas,
                            const Column& xpos) {
  Column joined = suffixes;
  const auto is_pronoun = xpos.rows_among({"PRP", "PR_PRP"});  // whose suffix is dropped: इसके लिए is 0_लिए
  std::string text;
  for_each_unmarked_head(markers, suffixes, [&](int32_t head, std::span<const Marker> own) {
    text = is_pronoun(head) || suffixes[head].empty() ? "0" : suffixes[head];
    for (const Marker& marker : own) {
      const std::string_view lemma = lemmas[marker.token], suffix = suffixes[marker.token];
      text.append("_").append(lemma);
      if (xpos[head].starts_with('V') && !suffix.empty() && suffix != "0" && suffix != lemma) {
        text.append("+").append(suffix);
      }
    }
    joined.set(head, text);
  });
  return joined;
}

// A verb takes the number and person of its last marker, and the gender of the word before that.
inline std::vector<Agreement> find_agreement(std::span<const Marker> markers, const Column& suffixes,
                                             const Column& xpos) {
  std::vector<Agreement> found;
  for_each_unmarked_head(markers, suffixes, [&](int32_t head, std::span<const Marker> own) {
    if (!xpos[head].starts_with('V')) return;
    found.push_back({head, own.size() > 1 ? own[own.size() - 2].token : head, own.back().token});
  });
  return found;
}

}  // namespace hdcore
