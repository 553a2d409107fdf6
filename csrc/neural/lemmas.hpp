// Applies the predicted edit rules to words, and gives each lemma its usual spelling.
#pragma once

#include <span>
#include <string>
#include <unordered_map>

#include "common/strings.hpp"

namespace hdcore {

// LemmaRule in hdcore/parsing/neural/lemmas.py is its twin for training.
struct LemmaRule {
  int strip;  // characters
  std::string add;
  bool lower;
};

class Lemmatiser {
 public:
  // `spellings` maps a spelling key to the usual spelling: see hdcore/text/spelling_variants.py.
  Lemmatiser(std::vector<LemmaRule> rules, std::unordered_map<std::string, std::string> spellings)
      : rules_(std::move(rules)), spellings_(std::move(spellings)) {}

  size_t rule_count() const { return rules_.size(); }
  // Token t is spellings[words[t]]. Sets lemmas[t] to its lemma's code in the strings that are returned.
  std::string apply(const Strings& spellings, const Strings& lowered, std::span<const int32_t> words,
                    std::span<const int32_t> rules, std::span<int32_t> lemmas) const;

 private:
  std::vector<LemmaRule> rules_;
  std::unordered_map<std::string, std::string> spellings_;
};

}  // namespace hdcore
