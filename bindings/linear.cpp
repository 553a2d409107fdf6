#include "common.hpp"
#include "common/strings.hpp"
#include "linear/graph_parser.hpp"
#include "linear/transition_parser.hpp"

namespace hdcore::bindings {
namespace {

constexpr int64_t kLongestSentence = 1000;  // Python cuts below this

// Values, links, counts and offsets.
using TableArrays = std::tuple<Array<uint32_t>, Array<int32_t>, Array<int32_t>, Array<int64_t>>;
// Not converted, because a copy would take the updates.
using Table = py::array_t<float, py::array::c_style>;

TokenTable token_table(const LinearParser& parser, const TableArrays& arrays) {
  const auto& [values, links, counts, offsets] = arrays;
  const TableShape shape = parser.shape();
  const py::ssize_t tokens = values.shape(0);
  require(values.size() == tokens * shape.values && links.size() == tokens * shape.links &&
              counts.size() == tokens * shape.counts,
          "the token table does not fit the templates");
  return {shape, values.data(), links.data(), counts.data(), sentence_offsets(offsets, tokens, kLongestSentence)};
}

py::tuple parse(const LinearParser& parser, const TableArrays& arrays, const Array<int16_t>& structure,
                const Array<int16_t>& labeller, int threads) {
  const TokenTable table = token_table(parser, arrays);
  const ParserWeights<int16_t> weights{Weights<int16_t>(view(structure)), Weights<int16_t>(view(labeller))};
  Array<int32_t> heads(table.offsets.back()), labels(table.offsets.back());
  int32_t *heads_out = heads.mutable_data(), *labels_out = labels.mutable_data();
  {
    const py::gil_scoped_release released;
    parser.parse(table, weights, heads_out, labels_out, threads, signal_poll());
  }
  return py::make_tuple(heads, labels);
}

void learn(const LinearParser& parser, const TableArrays& arrays, const Array<int32_t>& heads,
           const Array<int32_t>& labels, const Array<int32_t>& order, Table& state, float start, float end,
           uint64_t seed) {
  const TokenTable table = token_table(parser, arrays);
  require(labels.size() == heads.size() && state.ndim() == 2 && state.shape(0) == 4, "the arrays do not fit together");
  const auto row = [&](int i) { return std::span(state.mutable_data(i), state.shape(1)); };
  const Lesson lesson{table,
                      sentence_trees(heads, table.offsets),
                      indices(labels, parser.label_count()),
                      indices(order, table.sentences()),
                      {row(0), row(1)},
                      {row(2), row(3)},
                      start,
                      end,
                      seed};
  const py::gil_scoped_release released;
  parser.learn(lesson, signal_poll());
}

py::tuple survey(const TransitionParser& parser, const TableArrays& arrays, const Array<int32_t>& heads,
                 const Array<int32_t>& labels) {
  const TokenTable table = token_table(parser, arrays);
  require(labels.size() == heads.size(), "the arrays do not fit together");
  std::vector<uint64_t> keys;
  std::vector<int32_t> choices;
  for (const auto& [key, shortcut] : parser.survey(table, sentence_trees(heads, table.offsets),
                                                   indices(labels, parser.label_count()), signal_poll())) {
    keys.push_back(key);
    choices.insert(choices.end(), {shortcut.move, shortcut.left_label, shortcut.right_label});
  }
  return py::make_tuple(to_array(keys), to_array(choices).reshape({-1, 3}));
}

// Takes each column's codes and vocabulary, and gives the hashes of their strings as [row][column].
Array<uint32_t> hash_columns(const std::vector<std::pair<Array<int32_t>, std::string_view>>& columns, size_t rows) {
  std::vector<std::pair<const int32_t*, std::vector<uint32_t>>> hashed;
  for (const auto& [codes, data] : columns) {
    std::vector<uint32_t> hashes;
    for (std::string_view text : split_strings(data)) hashes.push_back(static_cast<uint32_t>(hash_text(text)));
    require(static_cast<size_t>(codes.size()) == rows, "a column has the wrong number of rows");
    hashed.emplace_back(codes.data(), std::move(hashes));
  }
  Array<uint32_t> table({rows, columns.size()});
  uint32_t* out = table.mutable_data();
  for (size_t row = 0; row < rows; ++row) {
    for (const auto& [codes, hashes] : hashed) {
      const uint32_t code = codes[row];
      if (code >= hashes.size()) require(false, "a column has a code outside its vocabulary");
      *out++ = hashes.data()[code];
    }
  }
  return table;
}

const Area area("linear", [](py::module_& module) {
  using namespace pybind11::literals;
  py::class_<LinearParser>(module, "LinearParser")
      .def_property_readonly("label_count", &LinearParser::label_count)
      .def("parse", parse)
      .def("learn", learn, "table"_a, "heads"_a, "labels"_a, "order"_a, "state"_a.noconvert(), "start"_a, "end"_a,
           "seed"_a);
  py::class_<TransitionParser, LinearParser>(module, "TransitionParser")
      .def(py::init(
          [](const py::dict& tensors, System system) { return TransitionParser(borrow_tensors(tensors), system); }))
      .def("survey", survey);
  py::class_<GraphParser, LinearParser>(module, "GraphParser")
      .def(py::init([](const py::dict& tensors, bool projective, int k) {
        return GraphParser(borrow_tensors(tensors), projective, k);
      }));
  module.def("hash_columns", hash_columns);
  module.attr("MOST_CLASSES") = kMostClasses;
});

}  // namespace
}  // namespace hdcore::bindings
