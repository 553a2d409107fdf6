#include <numeric>

#include "harness.hpp"
#include "linear/graph_parser.hpp"
#include "linear/transition_parser.hpp"

namespace hdcore::tests {
namespace {

// Each section has one template: the words at two anchors.
OwnedTensors word_pair_templates() {
  OwnedTensors tensors;
  const auto add = [&](const std::string& name, int first, int second) {
    tensors.keep<int32_t>(name + ".addresses", {2, 2}, {-1, first, -1, second});
    tensors.keep<int32_t>(name + ".atoms", {2, 2}, {0, 0, 1, 0});
    tensors.keep<int32_t>(name + ".templates", {1, kMostAtoms}, {0, 1, -1, -1, -1, -1});
  };
  add("moves", kStack, kBuffer), add("shortcuts", kStack, kBuffer), add("labels", kArcHead, kArcDependent);
  add("arcs", kArcHead, kArcDependent), add("siblings", kArcSibling, kArcDependent);
  tensors.keep<int32_t>("table_shape", {3}, {1, 0, 0});
  tensors.keep<int8_t>("label_allowed", {2, 3}, {0, 1, 1, 1, 0, 0});
  tensors.keep<uint64_t>("shortcut_keys", {0}, {});
  tensors.keep<int32_t>("shortcut_choices", {0, 3}, {});
  return tensors;
}

// In the treebank, each word hangs from the one before, with a label by its place.
void check_learning(const LinearParser& parser) {
  const auto offsets = drawn_offsets(60, 1, 9);
  std::vector<uint32_t> words;
  std::vector<int32_t> heads, labels, order(60);
  for (size_t s = 0; s < order.size(); ++s) {
    for (int w = 0; w < offsets[s + 1] - offsets[s]; ++w) {
      words.push_back(mix(w)), heads.push_back(w), labels.push_back(w ? 1 + w % 2 : 0);
    }
  }
  std::iota(order.begin(), order.end(), 0);
  const TokenTable table{parser.shape(), words.data(), nullptr, nullptr, offsets};
  const auto parsed = same_everywhere([&](int threads) {
    std::vector state(4, std::vector<float>((1 << 16) + kMostClasses));
    for (int epoch = 0; epoch < 5; ++epoch) {
      parser.learn({table, heads, labels, order, {state[0], state[1]}, {state[2], state[3]}, 0, 0, 1}, [] {});
    }
    std::vector<int16_t> structure, labeller;
    for (const float weight : state[0]) structure.push_back(weight * 500);
    for (const float weight : state[2]) labeller.push_back(weight * 500);
    std::pair result{heads, labels};
    std::ranges::fill(result.first, -1), std::ranges::fill(result.second, -1);
    parser.parse(table, {Weights<int16_t>(structure), Weights<int16_t>(labeller)}, result.first.data(),
                 result.second.data(), threads, [] {});
    return result;
  });
  CHECK(parsed.first == heads);
  CHECK(parsed.second == labels);
}

const Test transitions("the transition parsers learn a treebank", [] {
  for (const System system : {System::arc_eager, System::covington, System::covington_projective}) {
    check_learning(TransitionParser(word_pair_templates(), system));
  }
});

const Test graphs("the graph parsers learn a treebank", [] {
  for (const bool projective : {true, false}) check_learning(GraphParser(word_pair_templates(), projective, 2));
});

}  // namespace
}  // namespace hdcore::tests
