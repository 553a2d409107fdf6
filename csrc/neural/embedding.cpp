#include "neural/embedding.hpp"

#include <bit>

#include "neural/features.hpp"

namespace hdcore {

Embedding::Embedding(const Tensors& tensors) : width_(layer_width(tensors, "embedding.weight", 1)) {
  const int count = tensors.extent("embedding.keys", 0);
  const auto keys = tensors.get<uint64_t>("embedding.keys", {count});
  const auto codes = tensors.get<int8_t>("embedding.weight", {count, width_});
  const auto scales = tensors.get<float>("embedding.scale", {count});
  codes_.assign(codes.begin(), codes.end());
  slots_.resize(std::bit_ceil(3 * keys.size() / 2 + 1));
  for (int row = 0; row < count; ++row) slots_[slot(keys[row])] = {keys[row], row, scales[row]};
}

size_t Embedding::slot(uint64_t key) const {
  size_t at = key & (slots_.size() - 1);
  while (slots_[at].row >= 0 && slots_[at].key != key) at = (at + 1) & (slots_.size() - 1);
  return at;
}

// A few words at a time, in three passes, so that their slots and then their rows are fetched side by side.
WordVectors Embedding::embed(const Kernels& kernels, const Strings& cased, const Strings& lowered) const {
  constexpr size_t kWordsAtOnce = 8;
  WordVectors vectors{AlignedVector<uint8_t>(cased.size() * width_), std::vector<float>(cased.size())};
  std::vector<uint64_t> keys;
  std::vector<const int8_t*> rows;
  std::vector<float> scales, sum(width_);
  for (size_t first = 0; first < cased.size(); first += kWordsAtOnce) {
    const size_t count = std::min(kWordsAtOnce, cased.size() - first);
    size_t key_ends[kWordsAtOnce], row_starts[kWordsAtOnce + 1] = {};
    keys.clear();
    rows.clear();
    scales.clear();
    for (size_t w = 0, k = 0; w < count; key_ends[w++] = k) {
      add_feature_keys(cased[first + w], lowered[first + w], keys);
      for (; k < keys.size(); ++k) __builtin_prefetch(&slots_[keys[k] & (slots_.size() - 1)]);
    }
    for (size_t w = 0, k = 0; w < count; row_starts[++w] = rows.size()) {
      for (; k < key_ends[w]; ++k) {
        const Slot& found = slots_[slot(keys[k])];
        if (found.row < 0) continue;
        rows.push_back(&codes_[static_cast<size_t>(found.row) * width_]);
        scales.push_back(found.scale);
        for (int at = 0; at < width_; at += kCacheLine) __builtin_prefetch(rows.back() + at);
      }
    }
    for (size_t w = 0; w < count; ++w) {
      const size_t at = row_starts[w];
      vectors.steps[first + w] = kernels.sum_rows(rows.data() + at, scales.data() + at, row_starts[w + 1] - at, width_,
                                                  sum.data(), &vectors.codes[(first + w) * width_]);
    }
  }
  return vectors;
}

bool Embedding::knows(std::string_view lowered) const {
  std::vector<uint64_t> keys;
  add_feature_keys(lowered, lowered, keys);
  return slots_[slot(keys.front())].row >= 0;
}

}  // namespace hdcore
