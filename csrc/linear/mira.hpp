// The k-best MIRA update (McDonald, Crammer and Pereira 2005): the smallest change to the weights after which the gold
// tree beats each rival by at least the rival's loss.
#pragma once

#include <algorithm>

#include "linear/weights.hpp"

namespace hdcore {

struct Rival {
  std::vector<std::pair<uint32_t, float>> difference;  // (place, the gold tree's count less the rival's)
  float loss = 0;

  void add(const Places& places, float count) {
    for (uint32_t place : places) difference.emplace_back(place, count);
  }
};

namespace mira_detail {

inline void merge_places(Rival& rival) {
  auto& entries = rival.difference;
  std::ranges::sort(entries, {}, &std::pair<uint32_t, float>::first);
  size_t kept = 0;
  for (const auto& entry : entries) {
    if (kept > 0 && entries[kept - 1].first == entry.first) {
      entries[kept - 1].second += entry.second;
    } else {
      entries[kept++] = entry;
    }
  }
  entries.resize(kept);
}

inline double dot(const Rival& a, const Rival& b) {
  double sum = 0;
  auto i = a.difference.begin(), j = b.difference.begin();
  while (i != a.difference.end() && j != b.difference.end()) {
    if (i->first == j->first) sum += i->second * j->second;
    const bool advance_a = i->first <= j->first, advance_b = j->first <= i->first;
    i += advance_a, j += advance_b;
  }
  return sum;
}

}  // namespace mira_detail

// Solves the dual by Hildreth's coordinate ascent. No rival's step exceeds `largest_step`, which limits the harm of a
// wrongly annotated tree.
inline void mira_update(std::vector<Rival>& rivals, const Learner& learner, double largest_step, float time) {
  const size_t k = rivals.size();
  std::vector<double> shortfall(k), steps(k), products(k * k);
  for (size_t i = 0; i < k; ++i) {
    shortfall[i] = rivals[i].loss;
    for (const auto& [place, count] : rivals[i].difference) shortfall[i] -= count * learner.weights[place];
  }
  if (std::ranges::all_of(shortfall, [](double missing) { return missing <= 0; })) return;
  for (size_t i = 0; i < k; ++i) {
    mira_detail::merge_places(rivals[i]);
    for (size_t j = 0; j <= i; ++j) products[i * k + j] = products[j * k + i] = mira_detail::dot(rivals[i], rivals[j]);
  }
  for (int round = 0; round < 30; ++round) {
    for (size_t i = 0; i < k; ++i) {
      if (products[i * k + i] == 0) continue;
      const double change = std::clamp(steps[i] + shortfall[i] / products[i * k + i], 0.0, largest_step) - steps[i];
      steps[i] += change;
      for (size_t j = 0; j < k; ++j) shortfall[j] -= change * products[i * k + j];
    }
  }
  for (size_t i = 0; i < k; ++i) {
    if (steps[i] == 0) continue;
    for (const auto& [place, count] : rivals[i].difference)
      learner.add(place, static_cast<float>(steps[i] * count), time);
  }
}

}  // namespace hdcore
