// Analyses Hindi verbs and pronouns by the tables that hdcore/text/morphology.py reads from its data file.
//
// Words and lemmas are looked up by their spelling keys: see hdcore/text/spelling_variants.py.
#pragma once

#include <array>
#include <string>
#include <unordered_map>
#include <vector>

#include "common/strings.hpp"

namespace hdcore {

enum Feature { kGender, kNumber, kPerson, kCase, kFeatureCount };

// One cell of a paradigm.
struct Inflection {
  std::string name, vibhakti, tam;
  std::array<std::vector<std::string>, kFeatureCount> allowed;  // the usual value first; none if the feature is free
};

// One reading of a word.
struct Reading {
  std::string lemma, key;
  size_t cell;
  bool is_certain;  // for a verb, that its stem is listed; for a pronoun, that the word is never anything else
};

struct Paradigms {
  template <class Value>
  using ByKey = std::unordered_map<std::string, Value>;

  std::vector<Inflection> cells;
  ByKey<std::vector<size_t>> after_consonant, after_vowel;  // the cells of each regular ending
  ByKey<std::vector<Reading>> irregular_verbs, pronouns;
  ByKey<std::string> stems, mark_lemmas;
  int longest_ending;  // in characters

  // Every way to read a word as a verb. A guessed lemma is a key too.
  std::vector<Reading> verb_readings(const std::string& key) const;
};

// The value for `key`, or null.
template <class Value>
const Value* find(const Paradigms::ByKey<Value>& table, const std::string& key) {
  const auto found = table.find(key);
  return found == table.end() ? nullptr : &found->second;
}

// Whether a verb that is not listed could have this stem.
bool is_stem_shaped(std::string_view stem);

}  // namespace hdcore
