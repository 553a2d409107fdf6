#include "linear/templates.hpp"

namespace hdcore {
namespace {

// The words between two nodes.
class Span {
 public:
  Span(const Sentence& sentence, int a, int b) : sentence_(sentence), low_(std::min(a, b)), high_(std::max(a, b)) {}

  uint64_t measure(int what) const {
    static constexpr uint8_t kBins[] = {0, 1, 2, 3, 4, 5, 6, 6, 6, 6, 6,
                                        7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 8};  // by distance
    if (low_ == 0 || high_ > sentence_.words() || low_ == high_) return 99;
    if (what == kDistance) return kBins[std::min<size_t>(high_ - low_, std::size(kBins) - 1)];
    return std::min(sentence_.count_between(low_, high_, what), 4);
  }

 private:
  const Sentence& sentence_;
  int low_, high_;
};

}  // namespace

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
  for (int32_t slot = 0; slot < std::ssize(atoms) / 2; ++slot) {
    const Atom atom{slot, atoms[2 * slot], atoms[2 * slot + 1]};
    salts_.push_back(mix(slot + 1));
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
      Conjunction conjunction{{}, mix(~i)};
      for (int k = 0; k < arity; ++k) {
        check(row[k] >= 0 && row[k] < std::ssize(salts_));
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

template <size_t kSites>
uint64_t* Templates::read_atoms(const Site* sites, TemplateScratch& work) const {
  int32_t* __restrict nodes = work.nodes.data();
  const uint32_t** __restrict values = scratch(work.values, addresses_.size() * kSites);
  uint64_t* __restrict atoms = scratch(work.atoms, salts_.size() * kSites);
  // The loop over sites is always the innermost, so that it has no branch and is unrolled.
  const auto fill = [](auto* rows, size_t row, auto read) {
#pragma GCC unroll 8
    for (size_t site = 0; site < kSites; ++site) rows[row * kSites + site] = read(site);
  };
  for (size_t i = 0; i < addresses_.size(); ++i) {
    const Address address = addresses_[i];
    if (address.from >= 0) {
      const int32_t* from = nodes + address.from * kSites;
      if (const int link = address.step - PartialTree::kRelatives; link < 0) {
        fill(nodes, i, [&](size_t s) { return (*sites[s].tree)[from[s]].relatives[address.step]; });
      } else {
        fill(nodes, i, [&](size_t s) { return sites[s].sentence->link(from[s], link); });
      }
    }
    fill(values, i, [&](size_t s) { return sites[s].sentence->values(nodes[i * kSites + s]); });
  }
  for (const Atom atom : values_)
    fill(atoms, atom.slot, [&](size_t s) { return values[atom.address * kSites + s][atom.what]; });
  for (const Atom atom : tree_values_) {
    using Node = PartialTree::Node;
    const auto node = [&](size_t s) -> const Node& { return (*sites[s].tree)[nodes[atom.address * kSites + s]]; };
    if (atom.what == kDependentLabels) {
      fill(atoms, atom.slot, [&](size_t s) { return node(s).dependent_labels; });
    } else {
      const auto member = atom.what == kLabel       ? &Node::label
                          : atom.what == kLeftCount ? &Node::left_count
                                                    : &Node::right_count;
      fill(atoms, atom.slot, [&](size_t s) { return node(s).*member; });
    }
  }
  for (size_t s = 0; s < kSites; ++s) {
    const Span span(*sites[s].sentence, sites[s].a, sites[s].b);
    for (const Atom atom : spans_) atoms[atom.slot * kSites + s] = span.measure(atom.what);
  }
  return atoms;
}

template uint64_t* Templates::read_atoms<1>(const Site*, TemplateScratch&) const;
template uint64_t* Templates::read_atoms<kSitesTogether>(const Site*, TemplateScratch&) const;

void Templates::anchor_part(const Sentence& sentence, const PartialTree& tree, Anchor anchor, int node,
                            TemplateScratch& work, uint64_t* keys) const {
  work.nodes.assign(addresses_.size(), node);
  const Site site{&sentence, &tree, node, node};
  const KeySums<1>& kernels = dispatch<KeySums<1>>();
  kernels.hash(salts_.data(), salts_.size(), read_atoms<1>(&site, work));
  for (const auto* atoms : {&values_, &tree_values_, &spans_}) {
    for (const Atom& atom : *atoms) {
      if (atom.address < 0 || addresses_[atom.address].anchor != anchor) work.atoms[atom.slot] = 0;
    }
  }
  kernels.sum(templates_.data(), arity_ends_, work.atoms.data(), keys);
}

void Templates::add_span_part(const Sentence& sentence, int a, int b, uint64_t* keys) const {
  for (size_t i = 0; i < spans_.size(); ++i) {
    const uint64_t hash = hash_atom(salts_[spans_[i].slot], Span(sentence, a, b).measure(spans_[i].what));
    for (int32_t t : span_users_[i]) keys[t] += hash;
  }
}

}  // namespace hdcore
