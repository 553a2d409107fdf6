// The texts as the word models see them, and weighted links between their words.
#pragma once

#include <cstdint>
#include <numeric>
#include <span>
#include <vector>

namespace hdcore::align {

struct Text {
  std::span<const int32_t> words;  // each below `vocabulary`; the bulk of a large text, so it is not copied
  std::vector<int64_t> offsets;    // where each sentence starts, and where the last ends
  std::vector<int64_t> counts;     // of each word

  int size() const { return static_cast<int>(offsets.size()) - 1; }
  int vocabulary() const { return counts.size(); }
  double frequency(int32_t word) const { return counts[word] / (words.size() + 1e-9); }
  std::span<const int32_t> sentences(int first, int end) const {
    return {words.data() + offsets[first], words.data() + offsets[end]};
  }
  std::span<const int32_t> sentence(int number) const { return sentences(number, number + 1); }
};

struct Link {
  int32_t from, to;
  float weight;
};

// Links, grouped by where they start.
class LinkTable {
 public:
  LinkTable() = default;
  LinkTable(std::span<const Link> links, int rows) : starts_(rows + 1), links_(links.size()) {
    for (const Link& link : links) ++starts_[link.from];
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    for (auto link = links.rbegin(); link != links.rend(); ++link) links_[--starts_[link->from]] = *link;
  }

  std::span<const Link> all() const { return links_; }
  void reweigh(auto weight_of) {
    for (Link& link : links_) link.weight = weight_of(link);
  }
  std::span<const Link> operator[](int from) const {
    return {links_.data() + starts_[from], links_.data() + starts_[from + 1]};
  }

 private:
  std::vector<size_t> starts_;
  std::vector<Link> links_;
};

inline std::vector<Link> reversed(std::span<const Link> links) {
  std::vector<Link> result;
  for (const Link& link : links) result.push_back({link.to, link.from, link.weight});
  return result;
}

}  // namespace hdcore::align
