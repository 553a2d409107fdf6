// What all binding files share: checked arrays, Ctrl-C, and registration.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <chrono>

#include "common/parallel.hpp"
#include "common/tensors.hpp"

namespace hdcore::bindings {

namespace py = pybind11;

template <class T>
using Array = py::array_t<T, py::array::c_style | py::array::forcecast>;

template <class T>
std::span<const T> view(const Array<T>& array) {
  return {array.data(), static_cast<size_t>(array.size())};
}

template <class T>
Array<T> to_array(const std::vector<T>& values) {
  return Array<T>(values.size(), values.data());
}

// Checks that the offsets cut `tokens` tokens into sentences of 1 to `longest` tokens.
inline std::span<const int64_t> sentence_offsets(const Array<int64_t>& array, size_t tokens,
                                                 int64_t longest = INT32_MAX) {
  const auto offsets = view(array);
  require(!offsets.empty() && offsets.front() == 0 && offsets.back() == static_cast<int64_t>(tokens),
          "the sentence offsets do not cover the tokens");
  const auto bad = [=](int64_t start, int64_t end) { return end <= start || end - start > longest; };
  require(std::ranges::adjacent_find(offsets, bad) == offsets.end(), "a sentence is empty or too long");
  return offsets;
}

// Checks that each index is at least 0 and below `limit`.
inline std::span<const int32_t> indices(std::span<const int32_t> all, size_t limit) {
  uint32_t largest = 0;  // a negative index counts as a huge one
  for (const int32_t index : all) largest = std::max(largest, static_cast<uint32_t>(index));
  require(all.empty() || largest < std::min(limit, size_t{1} << 31), "an index is out of range");
  return all;
}
inline std::span<const int32_t> indices(const Array<int32_t>& array, size_t limit) {
  return indices(view(array), limit);
}

// Checks that each sentence's heads (1-based, 0 for the root) form a tree.
std::span<const int32_t> sentence_trees(const Array<int32_t>& array, std::span<const int64_t> offsets);

// The arrays must outlive the result.
Tensors borrow_tensors(const py::dict& arrays);

// Lets Python handle signals, ten times a second, during a call that released the GIL.
inline Poll signal_poll() {
  return [last = std::chrono::steady_clock::now()]() mutable {
    const auto now = std::chrono::steady_clock::now();
    if (now - last < std::chrono::milliseconds(100)) return;
    last = now;
    const py::gil_scoped_acquire gil;
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
  };
}

// A static Area adds its bindings to the module, as the submodule `name`.
struct Area {
  Area(const char* name, void (*bind)(py::module_&));
};

}  // namespace hdcore::bindings
