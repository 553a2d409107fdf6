#include "neural/lemmas.hpp"

#include "common/interner.hpp"

namespace hdcore {
namespace {

// A standard spelling has ड़ and ढ़ as single code points. A key has ड and ढ for them, and NFC adds a nukta.
void replace_flaps(std::string& word, std::string_view nukta) {
  for (const auto& [flap, stop] : {std::pair("\u095c", "ड"), std::pair("\u095d", "ढ")}) {
    for (size_t at; (at = word.find(flap)) != word.npos;) word.replace(at, 3, std::string(stop).append(nukta));
  }
}

}  // namespace

std::string Lemmatiser::apply(const Strings& spellings, const Strings& lowered, std::span<const int32_t> words,
                              std::span<const int32_t> rules, std::span<int32_t> lemmas) const {
  struct Last {
    int32_t rule = -1, lemma = 0;
  };
  std::vector<Last> last(spellings.size());  // a word nearly always takes the same rule as before
  Interner interner;
  std::string lemma, key;
  for (size_t token = 0; token < words.size(); ++token) {
    const int32_t word = words[token];
    if (last[word].rule != rules[token]) {
      const LemmaRule& rule = rules_[rules[token]];
      const std::string_view stem = rule.lower ? lowered[word] : spellings[word];
      lemma.assign(stem.substr(0, stem.size() - suffix(stem, rule.strip).size())).append(rule.add);
      if (lemma.empty()) lemma = spellings[word];
      replace_flaps(key = lemma, "");
      if (const auto usual = spellings_.find(key); usual != spellings_.end()) {
        lemma = usual->second;
      } else if (key != lemma) {
        replace_flaps(lemma, "\u093c");
      }
      last[word] = {rules[token], interner.add(lemma.data(), lemma.size())};
    }
    lemmas[token] = last[word].lemma;
  }
  return interner.data();
}

}  // namespace hdcore
