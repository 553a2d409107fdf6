// The arrays of a model file, handed out only after their type and shape are checked.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <map>
#include <span>
#include <stdexcept>
#include <string>
#include <variant>
#include <vector>

namespace hdcore {

inline void require(bool holds, std::string_view fault) {
  if (!holds) throw std::invalid_argument(std::string(fault));
}

// Borrows its arrays: a model copies what it keeps.
class Tensors {
 public:
  using Values = std::variant<std::span<const int8_t>, std::span<const int32_t>, std::span<const uint64_t>,
                              std::span<const float>>;

  void add(const std::string& name, std::vector<int64_t> shape, Values values) {
    tensors_[name] = {std::move(shape), values};
  }

  bool has_prefix(const std::string& prefix) const {
    const auto next = tensors_.lower_bound(prefix);
    return next != tensors_.end() && next->first.starts_with(prefix);
  }

  int extent(const std::string& name, size_t axis) const {
    const std::vector<int64_t>& shape = find(name).shape;
    require(axis < shape.size() && shape[axis] <= 1 << 28, "the array '" + name + "' has the wrong shape");
    return static_cast<int>(shape[axis]);
  }

  template <class T>
  std::span<const T> get(const std::string& name, const std::vector<int64_t>& shape) const {
    const Tensor& tensor = find(name);
    const auto* values = std::get_if<std::span<const T>>(&tensor.values);
    require(values, "the array '" + name + "' has the wrong type");
    require(tensor.shape == shape, "the array '" + name + "' has the wrong shape");
    if constexpr (std::is_floating_point_v<T>) {
      require(std::all_of(values->begin(), values->end(), [](T x) { return std::isfinite(x); }),
              "the array '" + name + "' holds NaN or infinity");
    }
    return *values;
  }

  template <class T>
  std::vector<T> copy(const std::string& name, const std::vector<int64_t>& shape) const {
    const std::span<const T> values = get<T>(name, shape);
    return {values.begin(), values.end()};
  }

 private:
  struct Tensor {
    std::vector<int64_t> shape;
    Values values;
  };

  const Tensor& find(const std::string& name) const {
    require(tensors_.contains(name), "the array '" + name + "' is missing");
    return tensors_.at(name);
  }

  std::map<std::string, Tensor> tensors_;
};

}  // namespace hdcore
