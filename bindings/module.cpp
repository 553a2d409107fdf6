// The extension module itself: the choice of instruction set, and the checks that every area shares.
#include "common.hpp"
#include "kernels/isa.hpp"
#include "kernels/self_check.hpp"

namespace hdcore::bindings {
namespace {

auto& areas() {
  static std::map<std::string, void (*)(py::module_&)> all;
  return all;
}

template <class T>
bool borrow(const std::string& name, const py::handle& object, Tensors& tensors) {
  if (!Array<T>::check_(object)) return false;
  const auto array = py::reinterpret_borrow<Array<T>>(object);
  require(reinterpret_cast<uintptr_t>(array.data()) % alignof(T) == 0, "the array '" + name + "' is not aligned");
  tensors.add(name, {array.shape(), array.shape() + array.ndim()}, view(array));
  return true;
}

}  // namespace

Area::Area(const char* name, void (*bind)(py::module_&)) { areas()[name] = bind; }

Tensors borrow_tensors(const py::dict& arrays) {
  Tensors tensors;
  for (const auto& [key, array] : arrays) {
    const auto name = key.cast<std::string>();
    require(borrow<int8_t>(name, array, tensors) || borrow<int32_t>(name, array, tensors) ||
                borrow<uint64_t>(name, array, tensors) || borrow<float>(name, array, tensors),
            "the array '" + name + "' has the wrong type");
  }
  return tensors;
}

std::span<const int32_t> sentence_trees(const Array<int32_t>& array, std::span<const int64_t> offsets) {
  require(array.size() == offsets.back(), "there is not one head for each token");
  std::vector<int> first_visit;
  for (size_t s = 0; s + 1 < offsets.size(); ++s) {
    const auto heads = view(array).subspan(offsets[s], offsets[s + 1] - offsets[s]);
    first_visit.assign(heads.size() + 1, 0);
    first_visit[0] = -1;
    for (int word = 1; word <= std::ssize(heads); ++word) {
      int at = word;
      for (; first_visit[at] == 0; at = heads[at - 1]) {
        first_visit[at] = word;
        if (heads[at - 1] < 0 || heads[at - 1] > std::ssize(heads)) throw py::value_error("a head is out of range");
      }
      if (first_visit[at] == word) throw py::value_error("word " + std::to_string(at) + " is on a cycle");
    }
  }
  return view(array);
}

PYBIND11_MODULE(_core, module) {
  module.def("supported_isas", supported_isas);
  module.def("active_isa", [] { return isa_name(active_isa()); });
  module.def("select_isa", select_isa);
  module.def("kernel_checksums", kernel_checksums);
  for (const auto& [name, bind] : areas()) {
    py::module_ area = module.def_submodule(name.c_str());
    bind(area);
  }
}

}  // namespace hdcore::bindings
