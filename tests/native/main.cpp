#include <cstdio>

#include "harness.hpp"

int main() {
  using namespace hdcore;
  std::printf("instruction sets:");
  for (const std::string& isa : supported_isas()) std::printf(" %s", isa.c_str());
  int failures = 0;
  for (const auto& [name, run] : tests::Test::all) {
    try {
      tests::generator.seed(1);
      run();
    } catch (const std::exception& error) {
      ++failures;
      std::printf("\nFAILED %s: %s", name.c_str(), error.what());
    }
  }
  std::printf("\n%d of %zu tests failed\n", failures, tests::Test::all.size());
  return failures > 0;
}
