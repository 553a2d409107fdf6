// What is certain in Hindi overrules the network: paradigms, punctuation, and one spelling for each lemma.
//
// Words are given in standard spelling: see hdcore/text/spelling_variants.py.
#pragma once

#include <map>
#include <memory>
#include <optional>

#include "corpus/column.hpp"
#include "neural/paradigms.hpp"

namespace hdcore {

// By their names in a Corpus, such as lemma, xpos and Gender.
using Columns = std::map<std::string, Column, std::less<>>;

class Grammar {
 public:
  // `spellings` maps a spelling key to the word's usual spelling, where the two differ.
  Grammar(std::shared_ptr<const Paradigms> paradigms, Paradigms::ByKey<std::string> spellings)
      : paradigms_(std::move(paradigms)), spellings_(std::move(spellings)) {}

  std::string usual_spelling(std::string_view word) const;
  // Makes the lemmas and tags fit the paradigms, and adds those that `tags` lacks. Vib is each word's own suffix.
  // Token t is spellings[words[t]], and is punctuation if is_mark[words[t]].
  void correct(const Strings& spellings, std::span<const bool> is_mark, std::span<const int32_t> words,
               Columns& tags) const;

 private:
  struct Tags;

  void tag_mark(std::string_view word, size_t token, Tags& tags) const;
  void tag_pronoun(std::span<const Reading> readings, size_t token, Tags& tags) const;
  void tag_verb(const Reading& reading, size_t token, Tags& tags) const;
  // Of the word's readings, the one that agrees most with the network's lemma and suffix.
  std::optional<Reading> choose_verb_reading(std::string_view word, std::string_view lemma,
                                             std::string_view suffix) const;

  std::shared_ptr<const Paradigms> paradigms_;
  Paradigms::ByKey<std::string> spellings_;
};

}  // namespace hdcore
