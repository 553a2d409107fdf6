#include "linear/templates.hpp"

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
  const int low = std::min(a, b), high = std::max(a, b), distance = high - low;
  if (low == 0 || high > sentence.words() || distance == 0) return hash_atom(atom, 99);
  if (atom.what != kDistance) return hash_atom(atom, std::min(sentence.count_between(low, high, atom.what), 4));
  return hash_atom(atom, distance <= 5 ? distance : distance <= 10 ? 6 : distance <= 20 ? 7 : 8);
}

void Templates::hash_node_atoms(const Sentence& sentence, const PartialTree& tree, TemplateScratch& work) const {
  int32_t* nodes = work.nodes.data();
  for (size_t i = anchor_count_; i < addresses_.size(); ++i) {
    const int from = nodes[addresses_[i].from], step = addresses_[i].step;
    nodes[i] = step < PartialTree::kRelatives ? tree[from].relatives[step]
                                              : sentence.link(from, step - PartialTree::kRelatives);
  }
  work.atoms.resize(atom_count_);
  uint64_t* __restrict hashes = work.atoms.data();
  for (const Atom& atom : values_) hashes[atom.slot] = hash_atom(atom, sentence.value(nodes[atom.address], atom.what));
  for (const Atom& atom : tree_values_) {
    const PartialTree::Node& node = tree[nodes[atom.address]];
    const uint64_t value = atom.what == kLabel        ? node.label
                           : atom.what == kLeftCount  ? node.left_count
                           : atom.what == kRightCount ? node.right_count
                                                      : node.dependent_labels;
    hashes[atom.slot] = hash_atom(atom, value);
  }
}

// One loop for each number of atoms, so that no loop has a branch inside.
void Templates::sum_atoms(const uint64_t* __restrict atoms, uint64_t* __restrict keys) const {
  size_t t = 0;
  [&]<int... kArity>(std::integer_sequence<int, kArity...>) {
    const auto sum = [&](auto arity) {
      for (const size_t end = arity_ends_[arity]; t < end; ++t) {
        uint64_t key = templates_[t].salt;
        for (int k = 0; k < arity; ++k) key += atoms[templates_[t].atoms[k]];
        keys[t] = key;
      }
    };
    (sum(std::integral_constant<int, kArity>()), ...);
  }(std::make_integer_sequence<int, kMostAtoms + 1>());
}

void Templates::anchor_part(const Sentence& sentence, const PartialTree& tree, Anchor anchor, int node,
                            TemplateScratch& work, uint64_t* keys) const {
  work.nodes.assign(addresses_.size(), node);
  hash_node_atoms(sentence, tree, work);
  for (const auto* atoms : {&values_, &tree_values_, &spans_}) {
    for (const Atom& atom : *atoms) {
      if (atom.address < 0 || addresses_[atom.address].anchor != anchor) work.atoms[atom.slot] = 0;
    }
  }
  sum_atoms(work.atoms.data(), keys);
}

void Templates::add_span_part(const Sentence& sentence, int a, int b, uint64_t* keys) const {
  for (size_t i = 0; i < spans_.size(); ++i) {
    const uint64_t hash = hash_span(sentence, spans_[i], a, b);
    for (int32_t t : span_users_[i]) keys[t] += hash;
  }
}

}  // namespace hdcore
