#include "kernels/products.hpp"
#include "kernels/vector_maths.hpp"

template <>
const hdcore::Kernels& hdcore::table_for<hdcore::Kernels, hdcore::kThisIsa>() {
  using namespace HDCORE_ISA;
  static constexpr Kernels kTable{multiply,   multiply_one, quantise,      lstm_cell,
                                  mean_codes, argmax,       pair_products, sum_rows};
  return kTable;
}
