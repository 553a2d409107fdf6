// The k best trees, best first; fewer if there are no more. Each throws DecodeError if there is none.
#pragma once

#include <map>

#include "decode/chu_liu_edmonds.hpp"
#include "decode/eisner.hpp"
#include "decode/hill_climb.hpp"

namespace hdcore {

struct ScoredTree {
  std::vector<int32_t> heads;
  double score;
};

// The best `room` candidates seen so far. Among equals, the first stays first.
template <class Candidate>
struct Shortlist {
  std::multimap<double, Candidate, std::greater<>> entries;

  bool wants(double score, size_t room) const {
    return entries.size() < room || (room > 0 && score > entries.rbegin()->first);
  }
  void add(double score, Candidate candidate, size_t room) {
    entries.emplace(score, std::move(candidate));
    while (entries.size() > room) entries.erase(std::prev(entries.end()));
  }
  auto take_best() { return entries.extract(entries.begin()); }
};

// Exact. Each tree is read off the chart from the top down, and each way not taken starts a candidate. The chart says
// how good its best completion is, and a tree has only one derivation.
template <class T, class Siblings>
std::vector<ScoredTree> k_best_projective(ScoreView<T> scores, Siblings& siblings, Roots roots, size_t k,
                                          EisnerWorkspace<T>& work, const Poll& poll) {
  struct Partial {
    std::vector<int32_t> heads;
    std::vector<Item> open;
  };
  const Chart<T> chart = fill_chart(scores, siblings, roots, work, poll);
  require_tree(has_tree(chart, scores.size) ? Decoded::tree : Decoded::no_tree, roots);
  std::vector<ScoredTree> trees;
  Shortlist<Partial> shortlist;
  const Item whole{scores.size > 1 ? Item::complete : Item::none, 0, scores.size - 1};
  shortlist.add(0, {std::vector<int32_t>(scores.size, -1), {whole}}, k);
  while (trees.size() < k && !shortlist.entries.empty()) {
    poll();
    auto entry = shortlist.take_best();
    auto& [heads, open] = entry.mapped();
    const size_t room = k - trees.size() - 1;
    while (!open.empty()) {
      const Item item = open.back();
      open.pop_back();
      if (item.kind == Item::none) continue;
      if (item.kind == Item::incomplete) heads[item.to] = item.from;
      T most = kForbidden<T>;
      Item first, second;
      for_each_way(chart, roots, siblings, item, [&](T score, Item a, Item b) {
        if (score > most) most = score, first = a, second = b;
      });
      if (room > 0) {
        for_each_way(chart, roots, siblings, item, [&](T score, Item a, Item b) {
          const double relative = entry.key() + (static_cast<double>(score) - most);
          if (score == kForbidden<T> || (a == first && b == second) || !shortlist.wants(relative, room)) return;
          Partial other = entry.mapped();
          other.open.insert(other.open.end(), {a, b});
          shortlist.add(relative, std::move(other), room);
        });
      }
      open.insert(open.end(), {first, second});
    }
    trees.push_back({heads, tree_score(scores, siblings, heads)});
  }
  return trees;
}

// Exact (Lawler 1972): the other trees are parted by the first word at which they differ from the one just found.
// At most k * n runs of Chu-Liu-Edmonds.
template <class T>
std::vector<ScoredTree> k_best_spanning(ScoreView<T> scores, Roots roots, size_t k, ChuLiuEdmondsWorkspace<T>& work,
                                        const Poll& poll) {
  struct Part {
    std::vector<int32_t> heads;               // its best tree
    int fixed;                                // the words before this one keep their heads
    std::vector<std::pair<int, int>> banned;  // (dependent, head)
  };
  const size_t n = scores.size;
  NoSiblings none;
  std::vector<int32_t> heads(n);
  chu_liu_edmonds(scores, roots, heads, work);
  std::vector<ScoredTree> trees;
  Shortlist<Part> shortlist;
  shortlist.add(tree_score(scores, none, heads), {heads, 1, {}}, k);
  std::vector<T> masked(k > 1 ? n * n : 0);
  while (!shortlist.entries.empty()) {
    auto entry = shortlist.take_best();
    const Part& part = entry.mapped();
    trees.push_back({part.heads, entry.key()});
    const size_t room = k - trees.size();
    if (room == 0) break;
    for (size_t d = 1; d < n; ++d) std::copy_n(scores.row(d), n, &masked[d * n]);
    for (const auto& [d, h] : part.banned) masked[d * n + h] = kForbidden<T>;
    for (int d = 1; d < scores.size; ++d) {
      const int head = part.heads[d];
      masked[d * n + head] = kForbidden<T>;
      if (d >= part.fixed &&
          try_chu_liu_edmonds<T>({masked.data(), scores.size, scores.size}, roots, heads, work) == Decoded::tree) {
        if (const double score = tree_score(scores, none, heads); shortlist.wants(score, room)) {
          Part other{heads, d, part.banned};
          other.banned.emplace_back(d, head);
          shortlist.add(score, std::move(other), room);
        }
        poll();
      }
      std::fill_n(&masked[d * n], n, kForbidden<T>);
      masked[d * n + head] = scores(d, head);
    }
  }
  return trees;
}

// Approximate, for sibling scores without projectivity: the best of the k best projective trees and of the
// trees that they climb to.
template <class T, class Siblings>
std::vector<ScoredTree> k_best_climbed(ScoreView<T> scores, Siblings& siblings, Roots roots, size_t k,
                                       EisnerWorkspace<T>& work, const Poll& poll) {
  std::vector<ScoredTree> trees;
  const auto add = [&](const std::vector<int32_t>& heads) {
    if (std::ranges::find(trees, heads, &ScoredTree::heads) != trees.end()) return;
    trees.push_back({heads, tree_score(scores, siblings, heads)});
  };
  for (ScoredTree& tree : k_best_projective(scores, siblings, roots, k, work, poll)) {
    add(tree.heads);
    hill_climb(scores, siblings, roots, tree.heads, poll);
    add(tree.heads);
  }
  std::ranges::stable_sort(trees, std::greater{}, &ScoredTree::score);
  trees.resize(std::min(k, trees.size()));
  return trees;
}

}  // namespace hdcore
