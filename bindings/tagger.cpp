#include "neural/tagger.hpp"

#include "columns.hpp"

namespace hdcore::bindings {
namespace {

using ReadingFields = std::tuple<std::string, std::string, size_t, bool>;
using CellFields = std::tuple<std::string, std::string, std::string, decltype(Inflection::allowed)>;
template <class Value>
using ByKey = Paradigms::ByKey<Value>;

std::shared_ptr<Paradigms> make_paradigms(const std::vector<CellFields>& cells,
                                          ByKey<std::vector<size_t>> after_consonant,
                                          ByKey<std::vector<size_t>> after_vowel,
                                          const ByKey<std::vector<ReadingFields>>& irregular_verbs,
                                          const ByKey<std::vector<ReadingFields>>& pronouns, ByKey<std::string> stems,
                                          ByKey<std::string> mark_lemmas, int longest_ending) {
  const auto checked = [&](size_t cell) {
    require(cell < cells.size(), "a paradigm's cell is out of range");
    return cell;
  };
  const auto readings = [&](const ByKey<std::vector<ReadingFields>>& table) {
    ByKey<std::vector<Reading>> converted;
    for (const auto& [word, all] : table) {
      for (const auto& [lemma, key, cell, certain] : all)
        converted[word].push_back({lemma, key, checked(cell), certain});
    }
    return converted;
  };
  for (const auto* endings : {&after_consonant, &after_vowel}) {
    for (const auto& ending : *endings) std::ranges::for_each(ending.second, checked);
  }
  Paradigms paradigms{{},
                      std::move(after_consonant),
                      std::move(after_vowel),
                      readings(irregular_verbs),
                      readings(pronouns),
                      std::move(stems),
                      std::move(mark_lemmas),
                      longest_ending};
  for (const auto& [name, vibhakti, tam, allowed] : cells) paradigms.cells.push_back({name, vibhakti, tam, allowed});
  return std::make_shared<Paradigms>(std::move(paradigms));
}

py::list verb_readings(const Paradigms& paradigms, const std::string& word) {
  py::list readings;
  for (const auto& [lemma, key, cell, certain] : paradigms.verb_readings(word)) {
    readings.append(py::make_tuple(lemma, key, cell, certain));
  }
  return readings;
}

std::shared_ptr<Grammar> make_grammar(std::shared_ptr<Paradigms> paradigms, ByKey<std::string> spellings) {
  require(paradigms != nullptr, "there are no paradigms");
  for (const auto& entry : spellings) require(entry.second.find('\0') == std::string::npos, "a spelling holds a NUL");
  return std::make_shared<Grammar>(std::move(paradigms), std::move(spellings));
}

Columns columns_of(const py::dict& given, size_t rows) {
  Columns columns;
  for (const auto& [name, column] : given) columns.emplace(name.cast<std::string>(), column_of(column, rows));
  return columns;
}

py::dict to_python(const Columns& columns) {
  py::dict converted;
  for (const auto& [name, column] : columns) converted[name.c_str()] = bindings::to_python(column);
  return converted;
}

py::dict correct(const Grammar& grammar, std::string_view spelling_data, const Array<bool>& is_mark,
                 const Array<int32_t>& words, const py::dict& tags) {
  const Strings spellings = split_strings(spelling_data);
  require(view(is_mark).size() == spellings.size(), "the marks do not fit the words");
  Columns columns = columns_of(tags, words.size());
  grammar.correct(spellings, view(is_mark), indices(words, spellings.size()), columns);
  return to_python(columns);
}

Tagger make_tagger(const std::vector<std::pair<py::dict, size_t>>& tasks,
                   const std::vector<std::tuple<int, std::string, bool>>& rules, std::vector<bool> is_inside_chunk,
                   std::vector<std::string> feats, std::vector<std::string> misc, std::shared_ptr<Grammar> grammar) {
  Tagger tagger{{}, {}, std::move(is_inside_chunk), std::move(feats), std::move(misc), std::move(grammar)};
  for (const auto& [columns, classes] : tasks) tagger.tasks.push_back(columns_of(columns, classes));
  for (const auto& [strip, add, lower] : rules) {
    require(add.find('\0') == add.npos, "a lemma rule holds a NUL");
    tagger.rules.push_back({strip, add, lower});
  }
  return tagger;
}

py::dict tag(const Tagger& tagger, std::string_view spellings, std::string_view lowered,
             const std::optional<Array<bool>>& is_mark, const Array<int32_t>& words, const Array<int32_t>& heads,
             const Array<int32_t>& arcs, const Array<int32_t>& rules, const Array<int32_t>& classes,
             const Array<int64_t>& sentences, const Array<int64_t>& pieces, py::handle misc, bool misc_apart) {
  const size_t tokens = words.size();
  Choices choices{};
  choices.spellings = split_strings(spellings);
  choices.lowered = split_strings(lowered);
  if (is_mark) choices.is_mark = view(*is_mark);
  choices.words = indices(words, choices.spellings.size());
  choices.sentences = sentence_offsets(sentences, tokens);
  choices.pieces = sentence_offsets(pieces, tokens);
  choices.heads = sentence_trees(heads, choices.pieces);
  choices.arcs = indices(arcs, tagger.is_inside_chunk.size());
  choices.rules = tagger.rules.empty() ? view(rules) : indices(rules, tagger.rules.size());
  choices.classes = view(classes);
  require(choices.lowered.size() == choices.spellings.size() &&
              (!tagger.grammar || choices.is_mark.size() == choices.spellings.size()) &&
              choices.arcs.size() == tokens && choices.rules.size() == tokens &&
              choices.classes.size() == tagger.tasks.size() * tokens,
          "the arrays differ in length");
  for (size_t task = 0; task < tagger.tasks.size(); ++task) {
    if (tagger.tasks[task].empty()) continue;
    indices(choices.classes.subspan(task * tokens, tokens), tagger.tasks[task].begin()->second.size());
  }
  const Column given_misc = column_of(misc, tokens);
  return to_python([&] {
    const py::gil_scoped_release released;
    return tagger.tag(choices, given_misc, misc_apart);
  }());
}

const Area area("tagger", [](py::module_& module) {
  py::class_<Paradigms, std::shared_ptr<Paradigms>>(module, "Paradigms")
      .def(py::init(&make_paradigms))
      .def("verb_readings", verb_readings);
  py::class_<Grammar, std::shared_ptr<Grammar>>(module, "Grammar").def(py::init(&make_grammar)).def("correct", correct);
  py::class_<Tagger>(module, "Tagger").def(py::init(&make_tagger)).def("tag", tag);
  module.def("is_stem_shaped", is_stem_shaped);
});

}  // namespace
}  // namespace hdcore::bindings
