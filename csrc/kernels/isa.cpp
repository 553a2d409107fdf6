#include "kernels/isa.hpp"

#include <atomic>
#include <stdexcept>

namespace hdcore {
namespace {

// Each set includes the ones before it.
Isa fastest_isa() {
#ifdef HDCORE_X86
  __builtin_cpu_init();
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512dq") &&
      __builtin_cpu_supports("avx512vl")) {
    return __builtin_cpu_supports("avx512vnni") ? Isa::avx512_vnni : Isa::avx512;
  }
  if (__builtin_cpu_supports("avx2")) return Isa::avx2;
#endif
  return Isa::portable;
}

std::atomic<Isa> active{fastest_isa()};

}  // namespace

std::string isa_name(Isa isa) {
  constexpr const char* kNames[] = {"portable", "avx2", "avx512", "avx512-vnni"};
  return kNames[static_cast<int>(isa)];
}

std::vector<std::string> supported_isas() {
  std::vector<std::string> names;
  for (int i = 0; i <= static_cast<int>(fastest_isa()); ++i) names.push_back(isa_name(static_cast<Isa>(i)));
  return names;
}

Isa active_isa() { return active.load(std::memory_order_relaxed); }

void select_isa(const std::string& name) {
  const std::vector<std::string> names = supported_isas();
  std::string choices;
  for (size_t i = 0; i < names.size(); ++i) {
    if (names[i] == name) return active.store(static_cast<Isa>(i));
    choices += (i ? ", " : "") + names[i];
  }
  throw std::invalid_argument("this machine cannot run '" + name + "'. Choose from: " + choices + ".");
}

}  // namespace hdcore
