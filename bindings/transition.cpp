#include "common.hpp"
#include "transition/pseudo_projective.hpp"
#include "transition/state.hpp"

namespace hdcore::bindings {
namespace {

State start(System system, int words) {
  require(words >= 0, "the number of words is negative");
  State state;
  state.reset(system, words);
  return state;
}

Move legal_move(const State& state, int move) {
  require(move >= 0 && move < kMoves && state.is_legal(static_cast<Move>(move)), "the move is not legal");
  return static_cast<Move>(move);
}

Gold gold_for(const State& state, const Array<int32_t>& heads) {
  require(!state.is_final() && heads.size() == state.tree().words() + 1, "the state is final, or the heads do not fit");
  return view(heads);
}

std::vector<int> heads_of(const State& state) {
  std::vector<int> heads;
  for (int node = 0; node < state.tree().none(); ++node)
    heads.push_back(state.tree().has_head(node) ? state.tree().head(node) : -1);
  return heads;
}

// Follows the static oracle through each row of gold[sentence][node], and returns the heads that it builds.
Array<int32_t> follow_oracle(System system, const Array<int32_t>& gold, int threads) {
  require(gold.ndim() == 2 && gold.shape(1) > 0, "the heads are not [sentence, node]");
  constexpr size_t kRun = 64;
  const size_t count = gold.shape(0), size = gold.shape(1);
  Array<int32_t> built({count, size});
  int32_t* out = built.mutable_data();
  std::optional<py::gil_scoped_release> released(std::in_place);
  parallel_for<State>((count + kRun - 1) / kRun, threads, signal_poll(), [&](size_t task, State& state) {
    for (size_t s = task * kRun; s < std::min(count, (task + 1) * kRun); ++s) {
      state.reset(system, size - 1);
      while (!state.is_final()) state.apply(state.static_oracle({gold.data() + s * size, size}));
      std::ranges::copy(heads_of(state), out + s * size);
    }
  });
  released.reset();
  return built;
}

// Calls change(heads, first token) on a copy of each sentence's heads.
template <class Change>
Array<int32_t> changed_trees(const Array<int32_t>& head_array, const Array<int64_t>& offset_array, Change change) {
  const auto offsets = sentence_offsets(offset_array, head_array.size());
  const auto heads = sentence_trees(head_array, offsets);
  Array<int32_t> result(heads.size(), heads.data());
  const Poll poll = signal_poll();
  for (size_t s = 0; s + 1 < offsets.size(); ++s) {
    poll();
    change(std::span(result.mutable_data() + offsets[s], offsets[s + 1] - offsets[s]), offsets[s]);
  }
  return result;
}

const Area area("transition", [](py::module_& module) {
  py::enum_<System>(module, "System")
      .value("arc_eager", System::arc_eager)
      .value("covington", System::covington)
      .value("covington_projective", System::covington_projective);
  py::class_<State>(module, "State")
      .def(py::init(&start))
      .def("copy", [](const State& state) { return state; })
      .def("left", [](const State& state) { return std::vector(state.left().begin(), state.left().end()); })
      .def("depth", &State::depth)
      .def("next", [](const State& state) { return state.buffer(0); })
      .def("heads", heads_of)
      .def("is_legal", [](const State& state, int move) { return state.is_legal(static_cast<Move>(move & 3)); })
      .def("apply", [](State& state, int move) { state.apply(legal_move(state, move)); })
      .def("static_oracle",
           [](const State& state, const Array<int32_t>& heads) -> int {
             return state.static_oracle(gold_for(state, heads));
           })
      .def("costs",
           [](const State& state, const Array<int32_t>& heads) { return state.costs(gold_for(state, heads)); });
  module.def("follow_oracle", follow_oracle);
  module.def("lift_arcs", [](const Array<int32_t>& heads, const Array<int64_t>& offsets) {
    return changed_trees(heads, offsets, [](std::span<int32_t> tree, size_t) { lift_arcs(tree); });
  });
  module.def("lower_arcs", [](const Array<int32_t>& heads, const Array<int32_t>& labels, const Array<int32_t>& sought,
                              const Array<int64_t>& offsets) {
    require(labels.size() == heads.size() && sought.size() == heads.size(), "there is not one label for each token");
    return changed_trees(heads, offsets, [&](std::span<int32_t> tree, size_t first) {
      lower_arcs(tree, view(labels).subspan(first, tree.size()), view(sought).subspan(first, tree.size()));
    });
  });
});

}  // namespace
}  // namespace hdcore::bindings
