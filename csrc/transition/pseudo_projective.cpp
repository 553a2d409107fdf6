#include "transition/pseudo_projective.hpp"

#include <algorithm>
#include <utility>
#include <vector>

namespace hdcore {
namespace {

bool is_projective(std::span<const int32_t> heads, int d) {
  const int h = heads[d - 1], low = std::min(h, d), high = std::max(h, d);
  for (int between = low + 1; between < high; ++between) {
    int ancestor = between;
    while (ancestor != 0 && ancestor != h) ancestor = heads[ancestor - 1];
    if (ancestor != h) return false;
  }
  return true;
}

// The words under `top`, breadth first, without `barred` and its subtree.
std::vector<int> words_under(std::span<const int32_t> heads, int top, int barred) {
  std::vector<int> first_dependent(heads.size() + 1), next_sibling(heads.size() + 1), found{top};
  for (int d = static_cast<int>(heads.size()); d > 0; --d) {
    if (d != barred) next_sibling[d] = std::exchange(first_dependent[heads[d - 1]], d);
  }
  found.reserve(heads.size() + 1);
  for (size_t i = 0; i < found.size(); ++i) {
    for (int d = first_dependent[found[i]]; d != 0; d = next_sibling[d]) found.push_back(d);
  }
  found.erase(found.begin());
  return found;
}

}  // namespace

void lift_arcs(std::span<int32_t> heads) {
  for (;;) {
    int shortest = 0, length = INT32_MAX;
    for (int d = 1; d <= std::ssize(heads); ++d) {
      const int own = std::abs(heads[d - 1] - d);
      if (own < length && !is_projective(heads, d)) shortest = d, length = own;
    }
    if (shortest == 0) return;
    heads[shortest - 1] = heads[heads[shortest - 1] - 1];
  }
}

void lower_arcs(std::span<int32_t> heads, std::span<const int32_t> labels, std::span<const int32_t> sought) {
  if (std::ranges::none_of(sought, [](int32_t label) { return label >= 0; })) return;
  for (int d : words_under(heads, 0, -1)) {
    if (sought[d - 1] < 0) continue;
    const std::vector<int> candidates = words_under(heads, heads[d - 1], d);
    const auto found = std::ranges::find(candidates, sought[d - 1], [&](int word) { return labels[word - 1]; });
    if (found != candidates.end()) heads[d - 1] = *found;
  }
}

}  // namespace hdcore
