// Run-time choice of instruction set.
//
// A *.isa.cpp file is compiled once for each set. It defines `template <> const Table& table_for<Table, kThisIsa>()`,
// and callers reach the right copy through `dispatch<Table>()`. Such a file keeps all its code in namespace
// HDCORE_ISA and uses no standard containers: the linker keeps one copy of a shared inline function, and might keep
// one that this CPU cannot run.
#pragma once

#include <string>
#include <vector>

namespace hdcore {

enum class Isa { portable, avx2, avx512, avx512_vnni, neon, neon_dot };

// The names of the sets that this build has and this CPU runs, slowest first.
std::vector<std::string> supported_isas();

// The fastest supported set, unless select_isa chose another.
Isa active_isa();
std::string isa_name(Isa isa);

// Throws std::invalid_argument if the set is unknown or unsupported.
void select_isa(const std::string& name);

template <class Table, Isa isa>
const Table& table_for();

template <class Table>
const Table& dispatch() {
  switch (active_isa()) {
#ifdef HDCORE_X86
    case Isa::avx2:
      return table_for<Table, Isa::avx2>();
    case Isa::avx512:
      return table_for<Table, Isa::avx512>();
    case Isa::avx512_vnni:
      return table_for<Table, Isa::avx512_vnni>();
#elif defined(HDCORE_ARM)
    case Isa::neon:
      return table_for<Table, Isa::neon>();
    case Isa::neon_dot:
      return table_for<Table, Isa::neon_dot>();
#endif
    default:
      return table_for<Table, Isa::portable>();
  }
}

}  // namespace hdcore
