#include "neural/embedding.hpp"

#include <bit>

#include "neural/features.hpp"

namespace hdcore {

Embedding::Embedding(const Tensors& tensors) : width_(layer_width(tensors, "embedding.weight", 1)) {
  const int count = tensors.extent("embedding.keys", 0);
  keys_ = tensors.copy<uint64_t>("embedding.keys", {count});
  codes_ = tensors.copy<int8_t>("embedding.weight", {count, width_});
  scales_ = tensors.copy<float>("embedding.scale", {count});
  rows_.assign(std::bit_ceil(2 * keys_.size() + 1), -1);
  for (int row = 0; row < count; ++row) rows_[slot(keys_[row])] = row;
}

size_t Embedding::slot(uint64_t key) const {
  size_t at = key & (rows_.size() - 1);
  while (rows_[at] >= 0 && keys_[rows_[at]] != key) at = (at + 1) & (rows_.size() - 1);
  return at;
}

void Embedding::embed(const Kernels& kernels, const Strings& cased, const Strings& lowered, QuantisedRows& out) const {
  out.resize(cased.size(), width_);
  std::vector<uint64_t> keys;
  std::vector<size_t> rows;
  AlignedVector<float> sum;
  for (size_t word = 0; word < cased.size(); ++word) {
    keys.clear();
    rows.clear();
    add_feature_keys(cased[word], lowered[word], keys);
    for (uint64_t key : keys) {
      if (const int32_t row = rows_[slot(key)]; row >= 0) {
        rows.push_back(row);
        for (int at = 0; at < width_; at += kCacheLine) __builtin_prefetch(&codes_[rows.back() * width_ + at]);
      }
    }
    sum.assign(width_, 0.0f);
    for (size_t row : rows) kernels.add_scaled(&codes_[row * width_], scales_[row], width_, sum.data());
    out.set(kernels, word, sum.data());
  }
}

bool Embedding::knows(std::string_view lowered) const {
  std::vector<uint64_t> keys;
  add_feature_keys(lowered, lowered, keys);
  return rows_[slot(keys.front())] >= 0;
}

}  // namespace hdcore
