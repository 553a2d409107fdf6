#include "kernels/products.hpp"
#include "kernels/vector_maths.hpp"

template <>
const hdcore::Kernels& hdcore::table_for<hdcore::Kernels, hdcore::kThisIsa>() {
  using namespace HDCORE_ISA;
  static constexpr Kernels kTable{multiply, quantise, rectify, dot, add_scaled, lstm_cell, multiply_floats, argmax};
  return kTable;
}
