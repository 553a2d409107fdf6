#include "neural/grammar.hpp"

namespace hdcore {
namespace {

// A listed verb outweighs either the network's lemma or its suffix, but not both together.
constexpr float kListedStemWeight = 1.5f;

std::string replaced(std::string text, std::string_view old, std::string_view replacement) {
  for (size_t at = 0; (at = text.find(old, at)) != text.npos; at += replacement.size()) {
    text.replace(at, old.size(), replacement);
  }
  return text;
}

// A standard spelling has ड़ and ढ़ as single code points. A key has ड and ढ for them, which take as many bytes.
std::string without_flaps(std::string_view word) {
  return replaced(replaced(std::string(word), "\u095c", "ड"), "\u095d", "ढ");
}

// The treebank tells some suffixes apart by a number, as in या१.
std::string_view without_number(std::string_view vibhakti) {
  while (vibhakti.ends_with("1") || vibhakti.ends_with("१")) vibhakti.remove_suffix(suffix(vibhakti, 1).size());
  return vibhakti;
}

bool has(const std::vector<std::string>& values, std::string_view value) {
  return std::ranges::count(values, value) > 0;
}

}  // namespace

struct Grammar::Tags {
  Column &lemma, &xpos, &upos, &category, &vibhakti, &tam;
  std::array<Column*, kFeatureCount> features;

  // Keeps the token's value if the cell allows it, and otherwise gives it the usual one.
  void constrain(size_t token, const Inflection& cell, Feature feature) {
    const std::vector<std::string>& allowed = cell.allowed[feature];
    if (!allowed.empty() && !has(allowed, (*features[feature])[token])) features[feature]->set(token, allowed[0]);
  }
  void set_suffix(size_t token, std::string_view in_devanagari, std::string_view in_wx) {
    vibhakti.set(token, in_devanagari);
    tam.set(token, in_wx);
  }
};

std::string Grammar::usual_spelling(std::string_view word) const {
  const std::string key = without_flaps(word);
  if (const std::string* usual = find(spellings_, key)) return *usual;
  return key == word ? key : replaced(replaced(std::string(word), "\u095c", "ड\u093c"), "\u095d", "ढ\u093c");
}

void Grammar::correct(const Strings& spellings, std::span<const bool> is_mark, std::span<const int32_t> words,
                      Columns& columns) const {
  const auto column = [&](const char* name) -> Column& {
    return (columns.contains(name) ? columns.find(name) : columns.emplace(name, Column::missing(words.size())).first)
        ->second;
  };
  Tags tags{column("lemma"),
            column("xpos"),
            column("upos"),
            column("Cat"),
            column("Vib"),
            column("Tam"),
            {&column("Gender"), &column("Number"), &column("Person"), &column("Case")}};
  const auto is_verb = tags.xpos.rows_among({"VM", "VAUX"});
  const auto is_pronoun = tags.xpos.rows_among({"PRP", "PRPC", "DEM", "WQ"});
  const auto is_bare = tags.vibhakti.rows_among({"", "0"});
  std::vector<const std::vector<Reading>*> as_pronoun;
  std::string spelling;
  for (std::string_view word : spellings) as_pronoun.push_back(find(paradigms_->pronouns, spelling.assign(word)));

  Interner verbs;  // a reading is chosen once for each word, lemma and suffix
  std::vector<std::optional<Reading>> verb_readings;
  for (size_t token = 0; token < words.size(); ++token) {
    const int32_t word = words[token];
    if (is_mark[word]) {
      tag_mark(spellings[word], token, tags);
    } else if (as_pronoun[word] && (as_pronoun[word]->front().is_certain || is_pronoun(token))) {
      tag_pronoun(*as_pronoun[word], token, tags);
    } else if (is_verb(token)) {
      const int32_t codes[] = {word, tags.lemma.codes[token], tags.vibhakti.codes[token]};
      const size_t verb = verbs.add(reinterpret_cast<const char*>(codes), sizeof codes);
      if (verb == verb_readings.size()) {
        verb_readings.push_back(choose_verb_reading(spellings[word], tags.lemma[token], tags.vibhakti[token]));
      }
      if (verb_readings[verb]) tag_verb(*verb_readings[verb], token, tags);
    } else if (!is_pronoun(token) && !is_bare(token)) {
      tags.set_suffix(token, "0", "0");  // only verbs and pronouns have suffixes
    }
  }
}

void Grammar::tag_mark(std::string_view word, size_t token, Tags& tags) const {
  const std::string* lemma = find(paradigms_->mark_lemmas, std::string(word));
  tags.lemma.set(token, lemma ? *lemma : word);
  tags.xpos.set(token, "SYM");
  tags.upos.set(token, "PUNCT");
  tags.category.set(token, "punc");
  tags.set_suffix(token, "", "");
  for (Column* feature : tags.features) feature->set(token, "");
}

void Grammar::tag_pronoun(std::span<const Reading> readings, size_t token, Tags& tags) const {
  const auto in_case = std::ranges::find_if(readings, [&](const Reading& reading) {
    return has(paradigms_->cells[reading.cell].allowed[kCase], (*tags.features[kCase])[token]);
  });
  const Reading& reading = in_case == readings.end() ? readings.front() : *in_case;
  const Inflection& cell = paradigms_->cells[reading.cell];
  tags.lemma.set(token, reading.lemma);
  tags.category.set(token, "pn");
  tags.constrain(token, cell, kPerson);
  if (cell.name != "genitive") {  // in some trees that takes the number and case of its noun
    tags.constrain(token, cell, kNumber);
    tags.constrain(token, cell, kCase);
  } else if (cell.allowed[kGender].size() == 1 && cell.allowed[kGender][0] == "f") {
    tags.constrain(token, cell, kGender);
  }
  if (tags.xpos[token] == "DEM" && cell.vibhakti == "0") return tags.set_suffix(token, "", "");
  tags.xpos.set(token, "PRP");
  tags.upos.set(token, "PRON");
  // Before a postposition, as in उसके लिए, the treebank marks a genitive with its own Tam.
  if (tags.tam[token] != "ke" || cell.tam != "kA") tags.set_suffix(token, cell.vibhakti, cell.tam);
}

void Grammar::tag_verb(const Reading& reading, size_t token, Tags& tags) const {
  const Inflection& cell = paradigms_->cells[reading.cell];
  tags.lemma.set(token, reading.lemma);
  tags.category.set(token, "v");
  tags.set_suffix(token, cell.vibhakti, cell.tam);
  for (Feature feature : {kGender, kNumber, kPerson}) tags.constrain(token, cell, feature);
}

std::optional<Reading> Grammar::choose_verb_reading(std::string_view word, std::string_view lemma,
                                                    std::string_view suffix) const {
  const std::string lemma_key = replaced(replaced(without_flaps(lemma), "\u093c", ""), "ँ", "ं");
  std::optional<Reading> best;
  float best_score = 0;
  for (Reading& reading : paradigms_->verb_readings(without_flaps(word))) {
    const bool same_suffix = without_number(paradigms_->cells[reading.cell].vibhakti) == without_number(suffix);
    const float score = kListedStemWeight * reading.is_certain + (reading.key == lemma_key) + same_suffix;
    if (score > best_score && (reading.is_certain || same_suffix)) {
      best = std::move(reading);
      best_score = score;
    }
  }
  if (best && !best->is_certain) best->lemma = usual_spelling(word.substr(0, best->key.size()));
  return best;
}

}  // namespace hdcore
