// A word's vector: the sum of the rows of those of its features that training saw.
#pragma once

#include "common/aligned.hpp"
#include "common/strings.hpp"
#include "neural/dense.hpp"

namespace hdcore {

// A row of codes, and its step, for each word.
struct WordVectors {
  AlignedVector<uint8_t> codes;
  std::vector<float> steps;
};

class Embedding {
 public:
  explicit Embedding(const Tensors& tensors);

  int width() const { return width_; }
  WordVectors embed(const Kernels& kernels, const Strings& cased, const Strings& lowered) const;
  bool knows(std::string_view lowered) const;

 private:
  struct Slot {
    uint64_t key = 0;
    int32_t row = -1;  // -1 is empty
    float scale = 0;
  };
  // The key's slot, or the empty one where it would go.
  size_t slot(uint64_t key) const;

  int width_;
  AlignedVector<int8_t> codes_;
  std::vector<Slot> slots_;  // open addressing
};

}  // namespace hdcore
