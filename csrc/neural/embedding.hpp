// A word's vector: the sum of the rows of those of its features that training saw.
#pragma once

#include "common/strings.hpp"
#include "neural/dense.hpp"

namespace hdcore {

class Embedding {
 public:
  explicit Embedding(const Tensors& tensors);

  int width() const { return width_; }
  void embed(const Kernels& kernels, const Strings& cased, const Strings& lowered, QuantisedRows& out) const;
  bool knows(std::string_view lowered) const;

 private:
  // The key's slot, or the empty one where it would go.
  size_t slot(uint64_t key) const;

  int width_;
  std::vector<uint64_t> keys_;
  std::vector<int8_t> codes_;
  std::vector<float> scales_;
  std::vector<int32_t> rows_;  // open addressing; -1 is empty
};

}  // namespace hdcore
