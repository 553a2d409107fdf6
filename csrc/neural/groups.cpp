#include "neural/groups.hpp"

#include <algorithm>
#include <map>

#include "kernels/kernels.hpp"

namespace hdcore {

// Each lane takes the longest sentence that still fits, until none does.
std::vector<Group> plan_groups(std::span<const int64_t> offsets) {
  constexpr int64_t kUsualSteps = 48;  // more would fill the lanes no better, and spill the second-level cache
  std::map<int, std::vector<size_t>, std::greater<>> waiting;
  for (size_t s = 0; s + 1 < offsets.size(); ++s) waiting[offsets[s + 1] - offsets[s]].push_back(s);
  std::vector<Group> groups;
  for (int64_t tokens = offsets.back(); !waiting.empty();) {
    Group& group = groups.emplace_back();
    const int64_t steps_for_all = (tokens + kStrip - 1) / kStrip + 1;
    const int64_t wanted = 2 * steps_for_all < 3 * kUsualSteps ? steps_for_all : kUsualSteps;
    const int room = std::max<int>(waiting.begin()->first, wanted);
    for (; group.lanes < kStrip && !waiting.empty(); ++group.lanes) {
      int step = 0;
      for (auto fitting = waiting.begin(); fitting != waiting.end(); fitting = waiting.lower_bound(room - step)) {
        auto& [length, sentences] = *fitting;
        group.members.push_back({sentences.back(), offsets[sentences.back()], length, group.lanes, step});
        step += length;
        sentences.pop_back();
        if (sentences.empty()) waiting.erase(fitting);
      }
      group.steps = std::max(group.steps, step);
      tokens -= step;
    }
  }
  return groups;
}

}  // namespace hdcore
