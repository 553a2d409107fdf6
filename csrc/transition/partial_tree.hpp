// A labelled tree that is being built, with each node's relatives at hand for feature templates.
#pragma once

#include <cstdint>
#include <vector>

namespace hdcore {

// Node 0 is the root and nodes 1 to words() are the words. Node none() stands for "no such node", and is its own
// every relative, so that a path can be followed without checks.
class PartialTree {
 public:
  enum Relative { kHead, kLeftmost, kRightmost, kLeftSibling, kRightSibling, kRelatives };

  struct Node {
    int32_t relatives[kRelatives];  // kLeftmost and kRightmost count only dependents on that side
    int32_t first, last;            // of all dependents
    int32_t label, left_count, right_count;
    uint64_t dependent_labels;  // a bit for each label, modulo 64
  };

  void reset(int words) {
    const int32_t no = words + 1;
    nodes_.assign(words + 2, {{no, no, no, no, no}, no, no, -1, 0, 0, 0});
  }

  int words() const { return none() - 1; }
  int none() const { return static_cast<int>(nodes_.size()) - 1; }
  const Node& operator[](int node) const { return nodes_[node]; }
  int head(int node) const { return nodes_[node].relatives[kHead]; }
  bool has_head(int node) const { return head(node) != none(); }

  bool descends(int node, int ancestor) const {
    while (node != none() && node != ancestor) node = head(node);
    return node == ancestor;
  }

  void attach(int h, int d) {
    Node &parent = nodes_[h], &child = nodes_[d];
    int after = d < parent.first ? none() : parent.last;
    while (after != none() && after > d) after = nodes_[after].relatives[kLeftSibling];
    const int before = after == none() ? parent.first : nodes_[after].relatives[kRightSibling];
    child.relatives[kHead] = h;
    child.relatives[kLeftSibling] = after;
    child.relatives[kRightSibling] = before;
    (after == none() ? parent.first : nodes_[after].relatives[kRightSibling]) = d;
    (before == none() ? parent.last : nodes_[before].relatives[kLeftSibling]) = d;
    if (parent.first < h) parent.relatives[kLeftmost] = parent.first;
    if (parent.last > h) parent.relatives[kRightmost] = parent.last;
    ++(d < h ? parent.left_count : parent.right_count);
  }

  // For a word that has its head.
  void set_label(int d, int label) {
    nodes_[d].label = label;
    nodes_[head(d)].dependent_labels |= uint64_t{1} << (label & 63);
  }

 private:
  std::vector<Node> nodes_;
};

}  // namespace hdcore
