// Hashed weights, in one flat table that the caller owns.
//
// A key picks a place, and the weight of that feature for class c is c cells further on. Different features' windows
// overlap, which costs little because few classes of a feature ever get a weight.
#pragma once

#include <array>
#include <bit>

#include "common/aligned.hpp"
#include "common/tensors.hpp"
#include "kernels/isa.hpp"
#include "linear/window_sums.hpp"

namespace hdcore {

inline constexpr int kMostClasses = 1024;  // a table has this many cells after its last place

using Places = std::vector<uint32_t>;

// Weight is float in training and int16_t in a model.
template <class Weight>
class Weights {
 public:
  explicit Weights(std::span<const Weight> cells) : cells_(cells.data()) {
    const size_t places = cells.size() - kMostClasses;
    require(cells.size() > kMostClasses + 1 && places <= 1 << 30 && std::has_single_bit(places),
            "a weight table has the wrong size");
    shift_ = 64 - std::countr_zero(places);
  }

  // `variant` gives the same keys other weights, as for another direction.
  uint32_t place(uint64_t key, uint64_t variant) const {
    return static_cast<uint32_t>((key + variant * 0x94d049bb133111ebULL) * 0xbf58476d1ce4e5b9ULL >> shift_);
  }

  // Finds the places of one site's keys, of which there is a row for each template.
  template <size_t kSites = 1>
  void find(std::span<const uint64_t> keys, uint64_t variant, Places& places, size_t site = 0) const {
    const size_t count = keys.size() / kSites;
    places.resize(count);
    const Weights local = *this;  // so that the stores below cannot be taken to change it
    uint32_t* out = places.data();
#pragma GCC unroll 4
    for (size_t i = 0; i < count; ++i)
      __builtin_prefetch(local.cells_ + (out[i] = local.place(keys[i * kSites + site], variant)));
  }

  // `find` asks for just the first cache line of each window.
  void prefetch_rest(const Places& places, int classes) const {
    constexpr int kLine = kCacheLine / sizeof(Weight);
    for (uint32_t at : places) {
      for (int c = classes - 1; c > 0; c -= kLine) __builtin_prefetch(cells_ + at + c);
    }
  }

  Weight operator[](uint32_t place) const { return cells_[place]; }

  std::array<float, 4> four_scores(const Places& places) const {
    std::array<float, 4> sums;
    dispatch<WindowSums<Weight>>().four(cells_, places.data(), places.size(), sums.data());
    return sums;
  }

  std::span<float> scores(const Places& places, int classes, std::vector<float>& storage) const {
    float* sums = scratch(storage, round_up(classes, kWindowStep));
    dispatch<WindowSums<Weight>>().run(cells_, places.data(), places.size(), classes, sums);
    return {sums, static_cast<size_t>(classes)};
  }

 private:
  const Weight* cells_;
  int shift_;
};

// Weights under training, with one more number for each.
struct Learner {
  std::span<float> weights, history;

  // For averaging. After `time` has run from 0 to 1, weights - history is the mean of the weights over that time.
  void add(uint32_t place, float change, float time) const {
    weights[place] += change;
    history[place] += change * time;
  }

  // AdaGrad.
  void descend(uint32_t place, float gradient, float rate) const {
    history[place] += gradient * gradient;
    weights[place] -= rate * gradient / std::sqrt(history[place] + 0.1f);
  }
};

}  // namespace hdcore
