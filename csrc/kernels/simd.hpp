// The widest vectors of the instruction set being compiled. For *.isa.cpp files only.
#pragma once

#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <utility>

#include "kernels/isa.hpp"

#ifdef __AVX2__
#include <immintrin.h>
#elif defined(HDCORE_NEON)
#include <arm_neon.h>
#endif

namespace hdcore {
constexpr Isa kThisIsa = Isa::HDCORE_ISA;
}

namespace hdcore::HDCORE_ISA {

#if defined(__AVX512F__)
constexpr int kVectorBytes = 64;
#elif defined(__AVX2__)
constexpr int kVectorBytes = 32;
#else
constexpr int kVectorBytes = 16;
#endif

template <class T, int kCount>
struct VectorOf {
  typedef T type __attribute__((vector_size(kCount * sizeof(T))));
};
template <class T>
constexpr int kLanes = kVectorBytes / sizeof(T);
template <class T, int kCount = kLanes<T>>
using Vector = typename VectorOf<T, kCount>::type;
using Floats = Vector<float>;
using Ints = Vector<int32_t>;

// The integer as wide as T, which is what a comparison of two vectors of T holds.
template <class T>
using IndexFor = std::conditional_t<sizeof(T) == 4, int32_t, int64_t>;

template <class T>
inline Vector<T> load(const T* from) {
  Vector<T> v;
  __builtin_memcpy(&v, from, sizeof v);
  return v;
}

template <class T, class V>
inline void store(T* to, V v) {
  __builtin_memcpy(to, &v, sizeof v);
}

template <class T>
inline Vector<T> broadcast(T x) {
  return x - Vector<T>{};
}

// 0, 1, 2, ...
template <class T>
inline Vector<T> lane_numbers() {
  return []<size_t... k>(std::index_sequence<k...>) {
    return Vector<T>{static_cast<T>(k)...};
  }(std::make_index_sequence<kLanes<T>>());
}

template <class V>
inline V larger(V a, V b) {
  return a > b ? a : b;
}

template <class V>
inline V smaller(V a, V b) {
  return a < b ? a : b;
}

// Combines all lanes with `op`, and leaves the result in every lane.
template <size_t kStep = 1, class V, class Op>
inline V across_lanes(V v, Op op) {
  constexpr size_t kCount = sizeof(V) / sizeof(v[0]);
  if constexpr (kStep == kCount) {
    return v;
  } else {
    const V swapped = [v]<size_t... k>(std::index_sequence<k...>) {
      using Index = IndexFor<std::remove_cvref_t<decltype(v[0])>>;
#ifdef __clang__
      return __builtin_shufflevector(v, v, static_cast<Index>(k ^ kStep)...);
#else
      return __builtin_shuffle(v, Vector<Index>{static_cast<Index>(k ^ kStep)...});
#endif
    }(std::make_index_sequence<kCount>());
    return across_lanes<kStep * 2>(op(v, swapped), op);
  }
}

template <class V>
inline V largest_lane(V v) {
  return across_lanes(v, [](V a, V b) { return larger(a, b); });
}

template <class V>
inline V smallest_lane(V v) {
  return across_lanes(v, [](V a, V b) { return smaller(a, b); });
}

// The running maximum of a row that is seen one vector at a time. Ties go to the lowest index.
template <class T>
struct Maximum {
  using Indices = Vector<IndexFor<T>>;
  Vector<T> values = broadcast<T>(-__builtin_inf());
  Indices indices{};

  void see(Vector<T> v, int start) {
    indices = v > values ? lane_numbers<IndexFor<T>>() + start : indices;
    values = larger(v, values);
  }
  T value() const { return largest_lane(values)[0]; }
  int index() const {
    return static_cast<int>(smallest_lane(values == largest_lane(values) ? indices : Indices{} + INT32_MAX)[0]);
  }
};

}  // namespace hdcore::HDCORE_ISA
