#include "neural/tagger.hpp"

#include "corpus/attributes.hpp"
#include "corpus/vibhakti.hpp"
#include "neural/chunks.hpp"

namespace hdcore {
namespace {

std::vector<Attribute> attributes_among(const std::vector<std::string>& keys, const Columns& columns) {
  std::vector<Attribute> attributes;
  for (const std::string& key : keys) {
    if (const auto found = columns.find(key); found != columns.end()) attributes.push_back({key, &found->second});
  }
  return attributes;
}

void inherit(Column& feature, int32_t verb, int32_t marker) {
  if (!feature[marker].empty()) feature.codes[verb] = feature.codes[marker];
}

// Gives each chunk's head its vibhakti, and a verb the agreement of its auxiliaries.
void mark_heads(std::span<const int32_t> owners, Columns& columns) {
  Column &suffixes = columns["Vib"], &xpos = columns["xpos"];
  Column &gender = columns["Gender"], &number = columns["Number"], &person = columns["Person"];
  const std::vector<Marker> markers = chunk_markers(xpos, columns["ChunkId"], owners);
  for (const Agreement& agreement : find_agreement(markers, suffixes, xpos)) {
    inherit(gender, agreement.verb, agreement.gender);
    inherit(number, agreement.verb, agreement.number_and_person);
    inherit(person, agreement.verb, agreement.number_and_person);
  }
  suffixes = join_vibhakti(markers, suffixes, columns["lemma"], xpos);
}

}  // namespace

Columns Tagger::tag(const Choices& choices, const Column& given_misc, bool misc_apart) const {
  const size_t tokens = choices.words.size();
  Columns columns;
  for (size_t task = 0; task < tasks.size(); ++task) {
    for (const auto& [name, classes] : tasks[task]) {
      columns.emplace(name, classes.take(choices.classes.subspan(task * tokens, tokens)));
    }
  }
  if (!rules.empty()) columns["lemma"] = lemmatise(choices);
  if (grammar) grammar->correct(choices.spellings, choices.is_mark, choices.words, columns);
  if (columns.contains("Chunk")) add_chunks(choices, columns);

  if (const auto attributes = attributes_among(misc, columns); !attributes.empty()) {
    columns["misc"] = join_attributes(attributes, given_misc);
    for (size_t key = 0; !misc_apart && key < misc.size(); ++key) columns.erase(misc[key]);
  }
  if (const auto attributes = attributes_among(feats, columns); !attributes.empty()) {
    Column joined = join_attributes(attributes, Column::missing(tokens));
    for (const std::string& key : feats) columns.erase(key);
    columns["feats"] = std::move(joined);
  }
  return columns;
}

Column Tagger::lemmatise(const Choices& choices) const {
  struct Last {
    int32_t rule = -1, lemma = 0;
  };
  std::vector<Last> last(choices.spellings.size());  // a word nearly always takes the same rule as before
  Column lemmas{std::vector<int32_t>(choices.words.size()), {}};
  std::string lemma;
  for (size_t token = 0; token < lemmas.size(); ++token) {
    const int32_t word = choices.words[token];
    if (last[word].rule != choices.rules[token]) {
      const LemmaRule& rule = rules[choices.rules[token]];
      const std::string_view stem = rule.lower ? choices.lowered[word] : choices.spellings[word];
      lemma.assign(stem.substr(0, stem.size() - suffix(stem, rule.strip).size())).append(rule.add);
      if (lemma.empty()) lemma = choices.spellings[word];
      if (grammar) lemma = grammar->usual_spelling(lemma);
      last[word] = {choices.rules[token], lemmas.values.add(lemma)};
    }
    lemmas.codes[token] = last[word].lemma;
  }
  return lemmas;
}

void Tagger::add_chunks(const Choices& choices, Columns& columns) const {
  std::vector<int32_t> owners(choices.words.size());
  std::vector<char> joins;
  for (size_t piece = 0; piece + 1 < choices.pieces.size(); ++piece) {
    const size_t first = choices.pieces[piece], size = choices.pieces[piece + 1] - first;
    joins.clear();
    for (int32_t arc : choices.arcs.subspan(first, size)) joins.push_back(is_inside_chunk[arc]);
    const std::span own(&owners[first], size);
    find_chunks(choices.heads.subspan(first, size), joins, own);
    for (int32_t& owner : own) owner += first;
  }

  Column tags = std::move(columns.extract("Chunk").mapped());
  for (size_t token = 0; grammar && token < tags.size(); ++token) {
    if (choices.is_mark[choices.words[token]]) tags.set(token, "BLK");
  }
  columns["ChunkId"] = name_chunks(tags, owners, choices.sentences);
  if (std::ranges::count(is_inside_chunk, true) > 0) {  // or else the treebank had only the chunks' heads
    std::vector<int32_t> is_head(owners.size());
    for (int32_t token = 0; token < std::ssize(owners); ++token) is_head[token] = owners[token] == token;
    columns["ChunkType"] = Column::of({"child", "head"}).take(is_head);
  }
  if (grammar) mark_heads(owners, columns);
}

}  // namespace hdcore
