#include "linear/templates.hpp"

#include <cstring>

namespace hdcore {

Templates::Templates(const Tensors& tensors, const std::string& name, TableShape shape) {
  const auto table = [&](const std::string& part, int width) {
    return tensors.get<int32_t>(name + part, {tensors.extent(name + part, 0), width});
  };
  const auto check = [&](bool holds) {
    if (!holds) require(false, "the templates '" + name + "' hold a number that is out of range");
  };
  const auto addresses = table(".addresses", 2), atoms = table(".atoms", 2),
             templates = table(".templates", kMostAtoms);

  for (size_t i = 0; i < addresses.size(); i += 2) {
    const int32_t from = addresses[i], step = addresses[i + 1];
    const int steps = PartialTree::kRelatives + int{Sentence::kFixedLinks} + shape.links;
    check(from >= -1 && from < std::ssize(addresses_) && step >= 0 && step < (from < 0 ? kAnchors : steps));
    check(from >= 0 || anchor_count_++ == addresses_.size());
    addresses_.push_back({from, step, from < 0 ? step : addresses_[from].anchor});
  }
  atom_count_ = atoms.size() / 2;
  for (int32_t slot = 0; slot < static_cast<int32_t>(atom_count_); ++slot) {
    const Atom atom{slot, atoms[2 * slot], atoms[2 * slot + 1], mix(slot + 1)};
    check(atom.address >= -1 && atom.address < std::ssize(addresses_));
    check(atom.address < 0 ? atom.what >= kDistance && atom.what < shape.counts
                           : atom.what >= kDependentLabels && atom.what < shape.values);
    (atom.address < 0 ? spans_ : atom.what < 0 ? tree_values_ : values_).push_back(atom);
  }
  span_users_.resize(spans_.size());
  for (int arity = 0; arity <= kMostAtoms; ++arity) {
    for (size_t i = 0; i < templates.size(); i += kMostAtoms) {
      const auto row = templates.subspan(i, kMostAtoms);
      if (std::ranges::find(row, -1) - row.begin() != arity) continue;
      Template conjunction{{}, mix(~i)};
      for (int k = 0; k < arity; ++k) {
        check(row[k] >= 0 && row[k] < static_cast<int32_t>(atom_count_));
        conjunction.atoms[k] = row[k];
        const auto span = std::ranges::find(spans_, row[k], &Atom::slot);
        if (span != spans_.end()) span_users_[span - spans_.begin()].push_back(templates_.size());
      }
      templates_.push_back(conjunction);
    }
    arity_ends_[arity] = templates_.size();
  }
  require(size() <= 1 << 15, "there are too many templates in '" + name + "'");
}

uint64_t Templates::hash_span(const Sentence& sentence, const Atom& atom, int a, int b) {
  static constexpr uint8_t kBins[] = {0, 1, 2, 3, 4, 5, 6, 6, 6, 6, 6, 7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 8};  // by distance
  const int low = std::min(a, b), high = std::max(a, b), distance = high - low;
  if (low == 0 || high > sentence.words() || distance == 0) return hash_atom(atom, 99);
  if (atom.what != kDistance) return hash_atom(atom, std::min(sentence.count_between(low, high, atom.what), 4));
  return hash_atom(atom, kBins[std::min<size_t>(distance, std::size(kBins) - 1)]);
}

template <size_t kSites>
uint64_t* Templates::hash_atoms(const Site* sites, TemplateScratch& work) const {
  int32_t* __restrict nodes = work.nodes.data();
  const uint32_t** __restrict values = scratch(work.values, addresses_.size() * kSites);
  for (size_t i = 0; i < addresses_.size(); ++i) {
    const Address address = addresses_[i];
    for (size_t site = 0; site < kSites; ++site) {
      int32_t& node = nodes[i * kSites + site];
      if (address.from >= 0) {
        const int from = nodes[address.from * kSites + site], link = address.step - PartialTree::kRelatives;
        node = link < 0 ? (*sites[site].tree)[from].relatives[address.step] : sites[site].sentence->link(from, link);
      }
      values[i * kSites + site] = sites[site].sentence->values(node);
    }
  }
  uint64_t* __restrict hashes = scratch(work.atoms, atom_count_ * kSites);
  const auto hash_each = [&](const std::vector<Atom>& atoms, auto hash) {
    for (const Atom atom : atoms) {
      for (size_t site = 0; site < kSites; ++site)
        hashes[atom.slot * kSites + site] = hash(atom, sites[site], atom.address * kSites + site);
    }
  };
  hash_each(values_, [&](const Atom& atom, const Site&, size_t at) { return hash_atom(atom, values[at][atom.what]); });
  hash_each(tree_values_, [&](const Atom& atom, const Site& site, size_t at) {
    const PartialTree::Node& node = (*site.tree)[nodes[at]];
    return hash_atom(atom, atom.what == kLabel        ? node.label
                           : atom.what == kLeftCount  ? node.left_count
                           : atom.what == kRightCount ? node.right_count
                                                      : node.dependent_labels);
  });
  hash_each(spans_,
            [](const Atom& atom, const Site& site, size_t) { return hash_span(*site.sentence, atom, site.a, site.b); });
  return hashes;
}

// One loop for each number of atoms, so that no loop has a branch inside.
template <size_t kSites>
void Templates::sum_atoms(const uint64_t* __restrict atoms, uint64_t* __restrict keys) const {
  constexpr size_t kStep = std::min<size_t>(kSites, 2);  // every instruction set adds two at once
  typedef uint64_t Sums __attribute__((vector_size(kStep * sizeof(uint64_t))));
  const size_t count = size();
  size_t t = 0;
  [&]<int... kArity>(std::integer_sequence<int, kArity...>) {
    const auto sum = [&](auto arity) {
      for (const size_t end = arity_ends_[arity]; t < end; ++t) {
        const Template conjunction = templates_[t];
        for (size_t site = 0; site < kSites; site += kStep) {
          Sums sums = Sums{} + conjunction.salt;
          for (int k = 0; k < arity; ++k)
            sums += *reinterpret_cast<const Sums*>(atoms + conjunction.atoms[k] * kSites + site);
          uint64_t parts[kStep];
          std::memcpy(parts, &sums, sizeof sums);
          for (size_t i = 0; i < kStep; ++i) keys[(site + i) * count + t] = parts[i];
        }
      }
    };
    (sum(std::integral_constant<int, kArity>()), ...);
  }(std::make_integer_sequence<int, kMostAtoms + 1>());
}

template uint64_t* Templates::hash_atoms<1>(const Site*, TemplateScratch&) const;
template uint64_t* Templates::hash_atoms<kSitesTogether>(const Site*, TemplateScratch&) const;
template void Templates::sum_atoms<1>(const uint64_t*, uint64_t*) const;
template void Templates::sum_atoms<kSitesTogether>(const uint64_t*, uint64_t*) const;

void Templates::anchor_part(const Sentence& sentence, const PartialTree& tree, Anchor anchor, int node,
                            TemplateScratch& work, uint64_t* keys) const {
  work.nodes.assign(addresses_.size(), node);
  const Site site{&sentence, &tree, node, node};
  hash_atoms<1>(&site, work);
  for (const auto* atoms : {&values_, &tree_values_, &spans_}) {
    for (const Atom& atom : *atoms) {
      if (atom.address < 0 || addresses_[atom.address].anchor != anchor) work.atoms[atom.slot] = 0;
    }
  }
  sum_atoms<1>(work.atoms.data(), keys);
}

void Templates::add_span_part(const Sentence& sentence, int a, int b, uint64_t* keys) const {
  for (size_t i = 0; i < spans_.size(); ++i) {
    const uint64_t hash = hash_span(sentence, spans_[i], a, b);
    for (int32_t t : span_users_[i]) keys[t] += hash;
  }
}

}  // namespace hdcore
