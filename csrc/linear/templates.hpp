// Feature templates, compiled by hdcore/parsing/linear/templates.py into three tables:
//
//   addresses [from, step]    anchor number `step` if from is -1; else one step from an earlier address
//   atoms [address, what]     an attribute of that node; with address -1, a measure of the span between two anchors
//   templates [atom, ...]     a conjunction, padded with -1
//
// Each address and atom is worked out once, however many templates share it. A template's key is the sum of its atoms'
// hashes, so the graph parsers can add up parts that they computed for each word. Model files depend on all the
// numbers and hashes here.
#pragma once

#include <algorithm>

#include "common/aligned.hpp"
#include "common/hash.hpp"
#include "common/tensors.hpp"
#include "kernels/isa.hpp"
#include "linear/key_sums.hpp"
#include "linear/sentence.hpp"
#include "transition/partial_tree.hpp"

namespace hdcore {

enum Anchor { kStack = 0, kBuffer = 10, kArcHead = 20, kArcDependent, kArcSibling, kAnchors };
enum TreeAttribute { kLabel = -1, kLeftCount = -2, kRightCount = -3, kDependentLabels = -4 };
inline constexpr int kDistance = -1;  // the other spans are the table's counts

// Where templates are applied. Spans are measured between nodes `a` and `b`.
struct Site {
  const Sentence* sentence;
  const PartialTree* tree;
  int a, b;
};

struct TemplateScratch {
  std::vector<int32_t> nodes;           // [address][site]
  std::vector<const uint32_t*> values;  // the attributes of those nodes
  AlignedVector<uint64_t> atoms;        // [atom][site]
  AlignedVector<uint64_t> keys;         // [template][site]
};

class Templates {
 public:
  // Reads name.addresses, name.atoms and name.templates.
  Templates(const Tensors& tensors, const std::string& name, TableShape shape);

  size_t size() const { return templates_.size(); }

  // Every template's key, as [template][site], at 1 or kSitesTogether sites. anchor(site, number) gives a node.
  template <size_t kSites, class AnchorAt>
  std::span<const uint64_t> keys(const Site (&sites)[kSites], AnchorAt anchor, TemplateScratch& work) const {
    int32_t* nodes = scratch(work.nodes, addresses_.size() * kSites);
    for (size_t i = 0; i < anchor_count_; ++i) {
      const int number = addresses_[i].step;
      for (size_t site = 0; site < kSites; ++site) *nodes++ = anchor(site, number);
    }
    uint64_t* keys = scratch(work.keys, size() * kSites);
    uint64_t* atoms = read_atoms<kSites>(sites, work);
    const KeySums<kSites>& kernels = dispatch<KeySums<kSites>>();
    kernels.hash(salts_.data(), salts_.size(), atoms);
    kernels.sum(templates_.data(), arity_ends_, atoms, keys);
    return {keys, size() * kSites};
  }

  // The part of each key that comes from one anchor, with `node` there.
  void anchor_part(const Sentence& sentence, const PartialTree& tree, Anchor anchor, int node, TemplateScratch& work,
                   uint64_t* keys) const;
  // Adds to each key the part that comes from spans.
  void add_span_part(const Sentence& sentence, int a, int b, uint64_t* keys) const;

 private:
  struct Address {
    int32_t from, step, anchor;
  };
  struct Atom {
    int32_t slot, address, what;
  };

  // Writes the atoms' values to work.atoms, and returns it. The anchors' nodes must be in work.nodes.
  template <size_t kSites>
  uint64_t* read_atoms(const Site* sites, TemplateScratch& work) const;

  size_t anchor_count_ = 0;
  std::vector<Address> addresses_;  // anchors first
  std::vector<Atom> values_, tree_values_, spans_;
  std::vector<uint64_t> salts_;                   // for each atom
  std::vector<Conjunction> templates_;            // by number of atoms
  size_t arity_ends_[kMostAtoms + 1] = {};        // in templates_
  std::vector<std::vector<int32_t>> span_users_;  // for each of spans_, its templates
};

}  // namespace hdcore
