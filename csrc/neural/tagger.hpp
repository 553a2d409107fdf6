// Turns the network's classes into the columns of a Corpus: lemmas, tags, chunks, FEATS and MISC.
#pragma once

#include "neural/grammar.hpp"

namespace hdcore {

// LemmaRule in hdcore/parsing/neural/lemmas.py is its twin for training.
struct LemmaRule {
  int strip;  // characters
  std::string add;
  bool lower;
};

// What the network chose for a batch. Token t is spellings[words[t]].
struct Choices {
  Strings spellings, lowered;     // what lemma rules edit
  std::span<const bool> is_mark;  // for each distinct word, if there is a Grammar
  std::span<const int32_t> words, heads, arcs, rules;
  std::span<const int32_t> classes;            // [task][token]
  std::span<const int64_t> sentences, pieces;  // offsets; `heads` is a tree for each piece of a sentence
};

// Immutable, and so safe to share among threads.
struct Tagger {
  std::vector<Columns> tasks;                // each has a row for each of its classes
  std::vector<LemmaRule> rules;              // none if the model gives no lemmas
  std::vector<bool> is_inside_chunk;         // for each arc class
  std::vector<std::string> feats, misc;      // the attributes that go in each, in order, where there are such columns
  std::shared_ptr<const Grammar> grammar{};  // only for Hindi

  // Attributes are joined into `feats`, and into `misc` before `given_misc`. Those of MISC may be kept apart as well.
  Columns tag(const Choices& choices, const Column& given_misc, bool misc_apart) const;

 private:
  Column lemmatise(const Choices& choices) const;
  void add_chunks(const Choices& choices, Columns& columns) const;
};

}  // namespace hdcore
