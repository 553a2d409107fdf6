// Packs sentences end to end into the lanes of a strip, so that nearly every lane has a token at every step.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace hdcore {

// Sentences that are encoded side by side.
struct Group {
  struct Member {
    size_t sentence;
    int64_t first_token;
    int length, lane, first_step;
  };
  std::vector<Member> members;
  int steps = 0, lanes = 0;
};

// Sentence i is tokens offsets[i] to offsets[i + 1], and is not empty.
std::vector<Group> plan_groups(std::span<const int64_t> offsets);

}  // namespace hdcore
