#include "kernels/self_check.hpp"

#include "harness.hpp"

namespace hdcore::tests {
namespace {

const Test self_check("every instruction set passes the self-check", [] {
  for (const auto& [family, checksum] : same_everywhere([](int) { return kernel_checksums(); })) CHECK(checksum != 0);
});

}  // namespace
}  // namespace hdcore::tests
