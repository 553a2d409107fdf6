// A string for each token, held as codes: hdcore/corpus/column.py as the core sees it.
#pragma once

#include <algorithm>
#include <initializer_list>
#include <span>
#include <string_view>
#include <vector>

#include "common/interner.hpp"
#include "common/strings.hpp"

namespace hdcore {

// The empty string means that a value is missing. A view of a value lasts until the column gains a new one.
struct Column {
  std::vector<int32_t> codes;
  Interner values;

  size_t size() const { return codes.size(); }
  std::string_view operator[](size_t row) const { return values[codes[row]]; }
  void set(size_t row, std::string_view value) { codes[row] = values.add(value); }

  // Returns a test of rows, which has called `test` once for each value that the column has now.
  template <class Test>
  auto rows_where(Test test) const {
    std::vector<char> holds(values.size());
    for (size_t code = 0; code < holds.size(); ++code) holds[code] = test(values[code]);
    return [this, holds = std::move(holds)](size_t row) -> bool { return holds[codes[row]]; };
  }
  auto rows_among(std::initializer_list<std::string_view> wanted) const {
    return rows_where([=](std::string_view value) { return std::ranges::count(wanted, value) > 0; });
  }

  // A row for each string.
  static Column of(const Strings& strings) {
    Column column;
    for (std::string_view string : strings) column.codes.push_back(column.values.add(string));
    return column;
  }
  static Column missing(size_t rows) {
    Column column{std::vector<int32_t>(rows), {}};
    column.values.add("");
    return column;
  }
  Column take(std::span<const int32_t> rows) const {
    Column taken{std::vector<int32_t>(rows.size()), values};
    for (size_t at = 0; at < rows.size(); ++at) taken.codes[at] = codes[rows[at]];
    return taken;
  }
};

}  // namespace hdcore
