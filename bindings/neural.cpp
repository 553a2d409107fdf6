#include <numeric>

#include "common.hpp"
#include "neural/features.hpp"
#include "neural/network.hpp"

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
  module.def("feature_keys", feature_keys);
});

}  // namespace
}  // namespace hdcore::bindings
