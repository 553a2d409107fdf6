// What feature templates can see of a sentence.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace hdcore {

// The numbers of columns in a TokenTable.
struct TableShape {
  int values, links, counts;
};

// Arrays with a row for each token of a batch.
struct TokenTable {
  TableShape shape;
  const uint32_t* values;  // the hash of each attribute
  const int32_t* links;    // the number of a related word in the sentence, or 0 for none
  const int32_t* counts;   // 1 if the word is of a kind that is counted between two others
  std::span<const int64_t> offsets;

  size_t sentences() const { return offsets.size() - 1; }
};

// One sentence of a table, with rows for the root (0) and for "no such node" (words + 1), as in PartialTree.
class Sentence {
 public:
  enum Link { kPrevious, kNext, kFixedLinks };

  void load(const TokenTable& table, size_t sentence) {
    shape_ = table.shape;
    first_ = table.offsets[sentence];
    words_ = static_cast<int>(table.offsets[sentence + 1] - first_);
    const int none = words_ + 1;
    values_.assign(shape_.values, 1);
    values_.insert(values_.end(), table.values + first_ * shape_.values,
                   table.values + (first_ + words_) * shape_.values);
    values_.insert(values_.end(), shape_.values, 2);
    links_.assign((words_ + 2) * (kFixedLinks + shape_.links), none);
    totals_.assign((words_ + 2) * shape_.counts, 0);
    for (int word = 1; word <= words_; ++word) {
      const size_t token = first_ + word - 1;
      int32_t* links = &links_[word * (kFixedLinks + shape_.links)];
      links[kPrevious] = word > 1 ? word - 1 : none;
      links[kNext] = word + 1;
      for (int k = 0; k < shape_.links; ++k) {
        const int32_t to = table.links[token * shape_.links + k];
        links[kFixedLinks + k] = to > 0 && to <= words_ ? to : none;
      }
      for (int k = 0; k < shape_.counts; ++k) {
        totals_[(word + 1) * shape_.counts + k] =
            totals_[word * shape_.counts + k] + (table.counts[token * shape_.counts + k] != 0);
      }
    }
  }

  size_t first_token() const { return first_; }
  int words() const { return words_; }
  const uint32_t* values(int node) const { return values_.data() + node * shape_.values; }
  int link(int node, int k) const { return links_[node * (kFixedLinks + shape_.links) + k]; }
  // Strictly between nodes low < high.
  int count_between(int low, int high, int k) const {
    return totals_[high * shape_.counts + k] - totals_[(low + 1) * shape_.counts + k];
  }

 private:
  TableShape shape_{};
  size_t first_ = 0;
  int words_ = 0;
  std::vector<uint32_t> values_;
  std::vector<int32_t> links_, totals_;  // totals_: over the words before each node
};

}  // namespace hdcore
