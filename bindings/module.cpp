#include "common.hpp"
#include "kernels/isa.hpp"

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

PYBIND11_MODULE(_core, module) {
  module.def("supported_isas", supported_isas);
  module.def("active_isa", [] { return isa_name(active_isa()); });
  module.def("select_isa", select_isa);
  for (const auto& [name, bind] : areas()) {
    py::module_ area = module.def_submodule(name.c_str());
    bind(area);
  }
}

}  // namespace hdcore::bindings
