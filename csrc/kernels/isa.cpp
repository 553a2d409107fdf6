#include "kernels/isa.hpp"

#include <atomic>
#include <stdexcept>

#if defined(HDCORE_ARM) && defined(__linux__)
#include <sys/auxv.h>
#endif

namespace hdcore {
namespace {

// Slowest first.
std::vector<Isa> runnable_isas() {
  std::vector<Isa> isas{Isa::portable};
#ifdef HDCORE_X86
  __builtin_cpu_init();
  if (__builtin_cpu_supports("avx2")) isas.push_back(Isa::avx2);
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512dq") &&
      __builtin_cpu_supports("avx512vl")) {
    isas.push_back(Isa::avx512);
    if (__builtin_cpu_supports("avx512vnni")) isas.push_back(Isa::avx512_vnni);
  }
#elif defined(HDCORE_ARM)
  isas.push_back(Isa::neon);
#if defined(__linux__)
  if (getauxval(AT_HWCAP) & HWCAP_ASIMDDP) isas.push_back(Isa::neon_dot);
#elif defined(__APPLE__)
  isas.push_back(Isa::neon_dot);
#endif
#endif
  return isas;
}

std::atomic<Isa> active{runnable_isas().back()};

}  // namespace

std::string isa_name(Isa isa) {
  constexpr const char* kNames[] = {"portable", "avx2", "avx512", "avx512-vnni", "neon", "neon-dot"};
  return kNames[static_cast<int>(isa)];
}

std::vector<std::string> supported_isas() {
  std::vector<std::string> names;
  for (Isa isa : runnable_isas()) names.push_back(isa_name(isa));
  return names;
}

Isa active_isa() { return active.load(std::memory_order_relaxed); }

void select_isa(const std::string& name) {
  std::string choices;
  for (Isa isa : runnable_isas()) {
    if (isa_name(isa) == name) return active.store(isa);
    choices += (choices.empty() ? "" : ", ") + isa_name(isa);
  }
  throw std::invalid_argument("this machine cannot run '" + name + "'. Choose from: " + choices + ".");
}

}  // namespace hdcore
