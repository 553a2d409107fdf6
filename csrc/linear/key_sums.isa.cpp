#include "linear/key_sums.hpp"

#include "kernels/simd.hpp"

namespace hdcore::HDCORE_ISA {
namespace {

template <size_t kSites>
constexpr size_t kStep = kSites == 1 ? 1 : kLanes<uint64_t>;

template <size_t kSites>
inline auto load_sites(const uint64_t* from) {
  if constexpr (kSites == 1) {
    return *from;
  } else {
    return load(from);
  }
}

template <size_t kSites>
void hash(const uint64_t* __restrict salts, size_t count, uint64_t* __restrict atoms) {
  for (size_t atom = 0; atom < count; ++atom) {
    for (size_t site = 0; site < kSites; site += kStep<kSites>, atoms += kStep<kSites>)
      store(atoms, hash_atom(salts[atom], load_sites<kSites>(atoms)));
  }
}

// One loop for each number of atoms, so that no loop has a branch inside.
template <size_t kSites, int kArity = 0>
void sum(const Conjunction* __restrict templates, const size_t* arity_ends, const uint64_t* __restrict atoms,
         uint64_t* __restrict keys) {
  for (size_t t = kArity ? arity_ends[kArity - 1] : 0, end = arity_ends[kArity]; t < end; ++t) {
    for (size_t site = 0; site < kSites; site += kStep<kSites>) {
      auto key = decltype(load_sites<kSites>(atoms)){} + templates[t].salt;
      for (int k = 0; k < kArity; ++k) key += load_sites<kSites>(atoms + templates[t].atoms[k] * kSites + site);
      store(keys + t * kSites + site, key);
    }
  }
  if constexpr (kArity < kMostAtoms) sum<kSites, kArity + 1>(templates, arity_ends, atoms, keys);
}

template <size_t kSites>
constexpr KeySums<kSites> kSums{hash<kSites>, sum<kSites>};

}  // namespace
}  // namespace hdcore::HDCORE_ISA

namespace hdcore {

template <>
const KeySums<1>& table_for<KeySums<1>, kThisIsa>() {
  return HDCORE_ISA::kSums<1>;
}

template <>
const KeySums<kSitesTogether>& table_for<KeySums<kSitesTogether>, kThisIsa>() {
  return HDCORE_ISA::kSums<kSitesTogether>;
}

}  // namespace hdcore
