// Passes columns of strings to the core and back.
#pragma once

#include "common.hpp"
#include "corpus/column.hpp"

namespace hdcore::bindings {

// Takes a Column of hdcore/corpus/column.py, and checks its length and its codes.
inline Column column_of(py::handle column, size_t rows) {
  const py::bytes data = column.attr("vocabulary").attr("data");
  const Column values = Column::of(split_strings(data));
  const auto codes = column.attr("codes").cast<Array<int32_t>>();
  require(view(codes).size() == rows, "the columns differ in length");
  return values.take(indices(codes, values.size()));
}

// The codes, and the vocabulary's data.
inline py::tuple to_python(const Column& column) {
  return py::make_tuple(to_array(column.codes), py::bytes(column.values.data()));
}

}  // namespace hdcore::bindings
