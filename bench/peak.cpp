// Prints how many int8 multiply-adds a second the kernels' own step reaches when it never touches memory.
#include <algorithm>
#include <chrono>
#include <cstdio>
#include <utility>

#include "kernels/sums.hpp"

using namespace hdcore::HDCORE_ISA;

constexpr int kSums = 12, kRounds = 1 << 22;

// The sums are arguments, since the compiler would keep an array of them in memory.
void add_up(Ints codes, auto... sums) {
  for (int round = 0; round < kRounds; ++round) (sums.add(codes, broadcast(0x01020304)), ...);
  asm volatile("" : : "v"((sums.end() + ...)));
}

int main() {
  double best = 0;
  for (int trial = 0; trial < 30; ++trial) {
    const auto start = std::chrono::steady_clock::now();
    [trial]<int... s>(std::integer_sequence<int, s...>) {
      add_up(broadcast(trial), Sum{broadcast(s)}...);
    }(std::make_integer_sequence<int, kSums>());
    const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
    best = std::max(best, 1.0 * kVectorBytes * kSums * kRounds / taken.count());
  }
  std::printf("%.0f\n", best);
}
