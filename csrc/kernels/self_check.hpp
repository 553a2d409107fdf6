// A power-on self-test. Every instruction set must give the same bits, so one whose checksums differ from the portable
// set's was miscompiled, or runs on a faulty CPU or emulator. hdcore/native.py compares them, and falls back.
#pragma once

#include <cstdint>
#include <map>
#include <string>

namespace hdcore {

// Runs every kernel of the active instruction set on a small fixed input. Returns a checksum for each family of
// kernels. A new *.isa.cpp file needs a probe in self_check.cpp.
std::map<std::string, uint64_t> kernel_checksums();

}  // namespace hdcore
