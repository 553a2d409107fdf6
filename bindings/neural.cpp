#include <numeric>

#include "common.hpp"
#include "neural/chunks.hpp"
#include "neural/features.hpp"
#include "neural/lemmas.hpp"
#include "neural/network.hpp"
#include "neural/vibhakti.hpp"

namespace hdcore::bindings {
namespace {

constexpr int64_t kLongestSentence = 4096;  // Python cuts well below this

py::tuple analyse(const Network& network, std::string_view cased, std::string_view lowered, std::string_view spellings,
                  const Array<int32_t>& words, std::optional<Array<bool>> is_mark, const Array<int64_t>& offsets,
                  int threads, std::optional<py::list> arc_scores, std::optional<Array<int32_t>> label_names,
                  std::optional<Array<int32_t>> class_groups, int group_count) {
  WordBatch batch{split_strings(cased), split_strings(lowered), split_strings(spellings), {}, {}, {}};
  require(batch.cased.size() == batch.lowered.size() && batch.cased.size() == batch.spellings.size(),
          "the word lists differ in length");
  batch.words = indices(words, batch.cased.size());
  if (is_mark) {
    require(network.knows_marks() && view(*is_mark).size() == batch.cased.size(),
            "the marks do not fit the model or words");
    batch.is_mark = view(*is_mark);
  }
  batch.offsets = sentence_offsets(offsets, words.size(), kLongestSentence);

  const py::ssize_t tokens = words.size();
  const py::ssize_t classes = std::reduce(network.task_sizes().begin(), network.task_sizes().end());
  Array<int32_t> heads(tokens), labels(tokens), rules(tokens), tags({std::ssize(network.task_sizes()), tokens});
  Array<float> tag_scores({arc_scores ? tokens : 0, classes}), probabilities(label_names ? tokens : 0);
  Analysis out{heads.mutable_data(), labels.mutable_data(), rules.mutable_data(), tags.mutable_data()};
  if (arc_scores) {
    out.tag_scores = tag_scores.mutable_data();
    out.on_arc_scores = [&arc_scores](size_t sentence, ScoreView<float> arcs) {
      const py::gil_scoped_acquire gil;
      const py::array_t<float> copy({arcs.size - 1, arcs.size}, {arcs.stride * sizeof(float), sizeof(float)},
                                    arcs.row(1));
      arc_scores->append(py::make_tuple(sentence, copy));
    };
  }
  if (label_names) {
    require(label_names->size() == network.label_count(), "there is not one name for each label");
    out.probabilities = probabilities.mutable_data();
    out.label_names = label_names->data();
  }
  Array<float> group_scores({class_groups ? tokens : 0, py::ssize_t{group_count}});
  if (class_groups) {
    require(!network.task_sizes().empty() && class_groups->size() == network.task_sizes().back(),
            "there is not one group for each class of the last task");
    out.class_groups = indices(*class_groups, group_count);
    out.group_count = group_count;
    out.group_scores = group_scores.mutable_data();
  }
  {
    const py::gil_scoped_release released;
    network.analyse(batch, out, threads, signal_poll());
  }
  return py::make_tuple(heads, labels, rules, tags, tag_scores, probabilities, group_scores);
}

Array<uint64_t> feature_keys(std::string_view cased_data, std::string_view lowered_data) {
  const Strings cased = split_strings(cased_data), lowered = split_strings(lowered_data);
  require(cased.size() == lowered.size(), "the word lists differ in length");
  std::vector<uint64_t> keys;
  for (size_t word = 0; word < cased.size(); ++word) add_feature_keys(cased[word], lowered[word], keys);
  return to_array(keys);
}

Array<int32_t> chunk_owners(const Array<int32_t>& head_array, const Array<bool>& inside,
                            const Array<int64_t>& offset_array) {
  const auto offsets = sentence_offsets(offset_array, inside.size(), kLongestSentence);
  const auto heads = sentence_trees(head_array, offsets);
  Array<int32_t> result(heads.size());
  for (size_t s = 0; s + 1 < offsets.size(); ++s) {
    const size_t first = offsets[s], size = offsets[s + 1] - first;
    const std::span owners(result.mutable_data() + first, size);
    find_chunks(heads.subspan(first, size), view(inside).subspan(first, size), owners);
    for (int32_t& owner : owners) owner += first;
  }
  return result;
}

py::tuple joined_vibhakti(std::string_view suffix_data, const Array<int32_t>& own, std::string_view lemma_data,
                          const Array<int32_t>& lemma_codes, const Array<int32_t>& tokens, const Array<int32_t>& heads,
                          const Array<bool>& of_verb, const Array<bool>& of_pronoun) {
  const Strings suffixes = split_strings(suffix_data), lemmas = split_strings(lemma_data);
  for (py::ssize_t size : {lemma_codes.size(), tokens.size(), of_verb.size(), of_pronoun.size()})
    require(size == heads.size(), "the markers' arrays differ in length");
  const Markers markers{indices(lemma_codes, lemmas.size()), indices(tokens, own.size()), indices(heads, own.size()),
                        view(of_verb), view(of_pronoun)};
  Array<int32_t> codes(own.size());
  const std::span joined(codes.mutable_data(), codes.size());
  const std::string strings = join_vibhakti(suffixes, indices(own, suffixes.size()), lemmas, markers, joined);
  return py::make_tuple(codes, py::bytes(strings));
}

py::tuple chunk_names(std::string_view tag_data, const Array<int32_t>& tags, const Array<int32_t>& owners,
                      const Array<int64_t>& offsets) {
  const Strings tag_names = split_strings(tag_data);
  require(owners.size() == tags.size(), "there is not one owner for each tag");
  Array<int32_t> codes(tags.size());
  const std::string names =
      name_chunks(tag_names, indices(tags, tag_names.size()), indices(owners, tags.size()),
                  sentence_offsets(offsets, tags.size()), {codes.mutable_data(), view(codes).size()});
  return py::make_tuple(codes, py::bytes(names));
}

Lemmatiser make_lemmatiser(const std::vector<std::tuple<int, std::string, bool>>& edits,
                           std::unordered_map<std::string, std::string> spellings) {
  std::vector<LemmaRule> rules;
  for (const auto& [strip, add, lower] : edits) {
    require(add.find('\0') == add.npos, "a lemma rule holds a NUL");
    rules.push_back({strip, add, lower});
  }
  for (const auto& entry : spellings) require(entry.second.find('\0') == std::string::npos, "a spelling holds a NUL");
  return {std::move(rules), std::move(spellings)};
}

py::tuple lemmatise(const Lemmatiser& lemmatiser, std::string_view spelling_data, std::string_view lowered_data,
                    const Array<int32_t>& words, const Array<int32_t>& rules) {
  const Strings spellings = split_strings(spelling_data), lowered = split_strings(lowered_data);
  require(spellings.size() == lowered.size() && words.size() == rules.size(), "the arrays differ in length");
  Array<int32_t> codes(words.size());
  const std::string lemmas =
      lemmatiser.apply(spellings, lowered, indices(words, spellings.size()), indices(rules, lemmatiser.rule_count()),
                       {codes.mutable_data(), view(codes).size()});
  return py::make_tuple(codes, py::bytes(lemmas));
}

const Area area("neural", [](py::module_& module) {
  py::class_<Network>(module, "Network")
      .def(py::init([](const py::dict& tensors, std::string_view lemma_endings) {
        return Network(borrow_tensors(tensors), split_strings(lemma_endings));
      }))
      .def_property_readonly("task_sizes", &Network::task_sizes)
      .def_property_readonly("label_count", &Network::label_count)
      .def_property_readonly("knows_marks", &Network::knows_marks)
      .def_property_readonly("multiply_adds", &Network::multiply_adds)
      .def("knows", [](const Network& network, std::string_view word) { return network.embedding().knows(word); })
      .def("analyse", analyse);
  py::class_<Lemmatiser>(module, "Lemmatiser").def(py::init(&make_lemmatiser)).def("apply", lemmatise);
  module.def("chunk_names", chunk_names);
  module.def("feature_keys", feature_keys);
  module.def("chunk_owners", chunk_owners);
  module.def("join_vibhakti", joined_vibhakti);
});

}  // namespace
}  // namespace hdcore::bindings
