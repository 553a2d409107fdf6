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

  void find(std::span<const uint64_t> keys, uint64_t variant, Places& places) const {
    places.resize(keys.size());
    const Weights local = *this;  // so that the stores below cannot be taken to change it
    uint32_t* out = places.data();
    for (uint64_t key : keys) __builtin_prefetch(local.cells_ + (*out++ = local.place(key, variant)));
  }

  Weight operator[](uint32_t place) const { return cells_[place]; }

  template <int kClasses>
  std::array<float, kClasses> few_scores(const Places& places) const {
    using Sum = decltype(Weight{} + 0);
    typedef Weight Window __attribute__((vector_size(kClasses * sizeof(Weight))));
    typedef Sum Sums __attribute__((vector_size(kClasses * sizeof(Sum))));
    Sums sums{};
    for (uint32_t at : places) {
      Window window;
      __builtin_memcpy(&window, cells_ + at, sizeof window);
      sums += __builtin_convertvector(window, Sums);
    }
    std::array<float, kClasses> result;
    for (int c = 0; c < kClasses; ++c) result[c] = static_cast<float>(sums[c]);
    return result;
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
