#include "columns.hpp"
#include "corpus/attributes.hpp"
#include "corpus/vibhakti.hpp"

namespace hdcore::bindings {
namespace {

// Each struct of integers becomes a row.
template <class Struct>
Array<int32_t> to_rows(const std::vector<Struct>& structs) {
  Array<int32_t> rows({structs.size(), sizeof(Struct) / sizeof(int32_t)});
  std::ranges::copy(std::as_bytes(std::span(structs)), reinterpret_cast<std::byte*>(rows.mutable_data()));
  return rows;
}

std::vector<Marker> markers_of(const Array<int32_t>& rows, size_t tokens) {
  const auto cells = indices(rows, tokens);
  std::vector<Marker> markers;
  for (size_t at = 0; at + 1 < cells.size(); at += 2) markers.push_back({cells[at], cells[at + 1]});
  return markers;
}

py::tuple joined_attributes(const std::vector<std::pair<std::string, py::object>>& given, py::handle rest) {
  const size_t rows = py::len(rest);
  std::vector<Column> columns;
  std::vector<Attribute> attributes;
  columns.reserve(given.size());
  for (const auto& [key, values] : given) attributes.push_back({key, &columns.emplace_back(column_of(values, rows))});
  return to_python(join_attributes(attributes, column_of(rest, rows)));
}

const Area area("corpus", [](py::module_& module) {
  module.def("join_attributes", joined_attributes);
  module.def("chunk_markers", [](py::handle xpos, py::handle names, const Array<int32_t>& owners) {
    const size_t rows = owners.size();
    return to_rows(chunk_markers(column_of(xpos, rows), column_of(names, rows), indices(owners, rows)));
  });
  module.def("join_vibhakti", [](const Array<int32_t>& markers, py::handle own, py::handle lemmas, py::handle xpos) {
    const size_t rows = py::len(own);
    return to_python(
        join_vibhakti(markers_of(markers, rows), column_of(own, rows), column_of(lemmas, rows), column_of(xpos, rows)));
  });
  module.def("find_agreement", [](const Array<int32_t>& markers, py::handle own, py::handle xpos) {
    const size_t rows = py::len(own);
    return to_rows(find_agreement(markers_of(markers, rows), column_of(own, rows), column_of(xpos, rows)));
  });
});

}  // namespace
}  // namespace hdcore::bindings
