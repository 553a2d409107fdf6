#include "harness.hpp"
#include "neural/features.hpp"
#include "neural/network.hpp"

namespace hdcore::tests {
namespace {

// Checks a layer against plain arithmetic, to within the rounding of its weights.
void check_product(const Matrix& matrix, const std::vector<uint8_t>& codes, int tokens) {
  const auto product = same_everywhere([&](int) {
    StripBuffer strip;
    AlignedVector<float> storage;
    uint8_t* lanes = strip.codes(matrix.inputs);
    for (int t = 0; t < tokens; ++t) {
      for (int k = 0; k < matrix.inputs; k += kQuad)
        std::memcpy(lanes + k * kStrip + t * kQuad, &codes[t * matrix.inputs + k], kQuad);
    }
    const Planes out = planes(storage, matrix.outputs);
    Dense(matrix).apply(dispatch<Kernels>(), strip.with_step(0.5f, tokens), Result::set, out);
    std::vector<float> values;
    for (int row = 0; row < matrix.outputs; ++row) values.insert(values.end(), out[row], out[row] + tokens);
    return values;
  });
  for (int row = 0; row < matrix.outputs; ++row) {
    for (int t = 0; t < tokens; ++t) {
      double sum = matrix.bias[row], size = 1e-3;
      for (int k = 0; k < matrix.inputs; ++k) {
        const double term = matrix.weights[row * matrix.inputs + k] * (codes[t * matrix.inputs + k] - kZeroCode) * 0.5;
        sum += term, size += std::abs(term);
      }
      CHECK(std::abs(product[row * tokens + t] - sum) < 0.05 * size);
    }
  }
}

const Test sparse_products("sparse products match plain arithmetic", [] {
  for (const int tokens : {1, 16, 17, 40, 64}) {
    Matrix matrix{9, 208, drawn(9 * 208, -1.0f, 1.0f), drawn(9, -1.0f, 1.0f)};
    for (int row = 0; row < 9; ++row) {  // from all zeros to none
      for (int k = 0; k < 208; k += kQuad) std::fill_n(matrix.row(row) + k, whole(1, 8) > row ? kQuad : 0, 0);
    }
    check_product(matrix, drawn<uint8_t>(tokens * 208, 1, 127), tokens);
  }
});

const Test extreme_products("the largest sums do not overflow", [] {
  for (const float weight : {-1.0f, 1.0f}) {
    for (const uint8_t code : {1, 127}) {
      check_product({1, 192, std::vector(192, weight), {0}}, std::vector(192 * kStrip, code), kStrip);
    }
  }
});

void add_layer(OwnedTensors& tensors, const std::string& name, int outputs, int inputs) {
  tensors.keep(name + ".weight", {outputs, inputs}, drawn<int8_t>(outputs * inputs, -127, 127));
  tensors.keep(name + ".scale", {outputs}, drawn(outputs, 0.001f, 0.01f));
  tensors.keep(name + ".bias", {outputs}, drawn(outputs, -0.5f, 0.5f));
}

Network drawn_network(const Strings& words) {
  OwnedTensors tensors;
  std::vector<uint64_t> keys;
  for (std::string_view word : words) add_feature_keys(word, word, keys);
  tensors.keep("embedding.keys", {std::ssize(keys)}, keys);
  add_layer(tensors, "embedding", keys.size(), 16);
  for (const std::string name : {"lstm.0.0", "lstm.0.1", "lstm.1.0", "lstm.1.1"}) {
    add_layer(tensors, name + ".input", 64, name < "lstm.1" ? 16 : 32);
    add_layer(tensors, name + ".recurrent", 64, 16);
  }
  add_layer(tensors, "views", 64, 32), add_layer(tensors, "query", 19, 16), add_layer(tensors, "labels", 3, 16);
  add_layer(tensors, "tag_view", 16, 32), add_layer(tensors, "tags", 7, 16), add_layer(tensors, "lemmas", 2, 16);
  for (const char* name : {"root_arc", "root_label"}) tensors.keep(name, {16}, drawn(16, -1.0f, 1.0f));
  tensors.keep("distance_labels", {3, 16}, drawn(48, -1.0f, 1.0f));
  tensors.keep<int32_t>("distance_buckets", {3}, {1, 0, 2});
  tensors.keep<int8_t>("label_allowed", {3, 3}, {0, 1, 1, 1, 0, 0, 0, 0, 1});
  tensors.keep<int8_t>("label_unique", {3}, {0, 1, 0});
  tensors.keep<int32_t>("task_sizes", {2}, {3, 4});
  return Network(tensors, {"", "ा"});
}

const Test network("a network gives the same trees and scores everywhere", [] {
  const Strings words{"राम", "ने", "लड़का", "देखा", "0", "a"};
  const Network model = drawn_network({words.begin(), words.end() - 1});
  const bool is_mark[] = {false, false, false, false, true, false};
  const auto offsets = drawn_offsets(330, 1, 40);
  const size_t size = offsets.back();
  const auto codes = drawn<int32_t>(size, 0, 5);
  const auto [numbers, scores] = same_everywhere([&](int threads) {
    std::vector<int32_t> out(5 * size), names{0, 1, 2};
    std::vector<float> floats(8 * size);
    const Analysis analysis{&out[0], &out[size], &out[2 * size], &out[3 * size], &floats[size], &floats[0], &names[0]};
    model.analyse({words, words, words, codes, is_mark, offsets}, analysis, threads, [] {});
    return std::pair(out, floats);
  });
  for (size_t s = 0; s + 1 < offsets.size(); ++s)
    CHECK(is_tree_with_one_root({&numbers[offsets[s]], &numbers[offsets[s + 1]]}));
  for (size_t t = 0; t < size; ++t) CHECK((numbers[t] == 0) == (numbers[size + t] == 0) && scores[t] <= 1);
  for (size_t s = 0; s + 1 < offsets.size(); ++s) {
    const auto first = offsets[s], end = offsets[s + 1];
    const bool has_word = std::any_of(&codes[first], &codes[end - 1] + 1, [&](int word) { return !is_mark[word]; });
    std::vector<int> unique_children(end - first + 1);
    for (auto t = first; t < end; ++t) {
      CHECK(!has_word || !is_mark[codes[numbers[t] ? first + numbers[t] - 1 : t]]);
      CHECK(numbers[size + t] != 1 || ++unique_children[numbers[t]] == 1);
    }
  }
});

}  // namespace
}  // namespace hdcore::tests
