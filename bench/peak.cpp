// Prints how many int8 multiply-adds a second the kernels' own step reaches when it never touches memory.
#include <algorithm>
#include <chrono>
#include <cstdio>

#include "kernels/sums.hpp"

int main() {
  using namespace hdcore::HDCORE_ISA;
  constexpr int kSums = 12, kRounds = 1 << 22;
  double best = 0;
  for (int trial = 0; trial < 30; ++trial) {
    Sum sums[kSums];
    for (int s = 0; s < kSums; ++s) sums[s].begin(broadcast(s));
    const auto start = std::chrono::steady_clock::now();
    for (int round = 0; round < kRounds; ++round) {
#pragma GCC unroll 12
      for (Sum& sum : sums) sum.add(broadcast(trial), broadcast(0x01020304));
    }
#pragma GCC unroll 12
    for (const Sum& sum : sums) asm volatile("" : : "r"(sum.end()[0]) : "memory");
    const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
    best = std::max(best, 1.0 * kVectorBytes * kSums * kRounds / taken.count());
  }
  std::printf("%.0f\n", best);
}
