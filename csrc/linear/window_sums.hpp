// The vectorised heart of weights.hpp.
#pragma once

#include <cstddef>
#include <cstdint>

namespace hdcore {

inline constexpr int kWindowStep = 16;  // classes are summed this many at a time

template <class Weight>
struct WindowSums {
  // sums[c] = the sum over i of weights[places[i] + c], for c below `classes` rounded up to kWindowStep.
  void (*run)(const Weight* weights, const uint32_t* places, size_t count, int classes, float* sums);
  // The same for just four classes, as a transition system has.
  void (*four)(const Weight* weights, const uint32_t* places, size_t count, float* sums);
};

struct BestClass {
  // The first c with the highest scores[c] + mask[c], or -1 if that is -inf. Both are padded to kWindowStep.
  int (*run)(const float* scores, const float* mask, int classes);
};

}  // namespace hdcore
