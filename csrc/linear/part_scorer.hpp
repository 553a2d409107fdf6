// Scores the arcs and sibling pairs of one sentence, from key parts that are worked out once for each word.
#pragma once

#include "decode/eisner_chart.hpp"
#include "linear/templates.hpp"
#include "linear/weights.hpp"

namespace hdcore {

class PartScorer {
 public:
  // The arguments must outlive their use here.
  void prepare(const Templates& arcs, const Templates& siblings, const Sentence& sentence) {
    sentence_ = &sentence;
    bare_.reset(sentence.words());
    arcs_.prepare(arcs, sentence, bare_, scratch_, {kArcHead, kArcDependent});
    siblings_.prepare(siblings, sentence, bare_, scratch_, {kArcHead, kArcDependent, kArcSibling});
  }

  // The places of the features of h -> d.
  template <class Weight>
  const Places& arc_places(const Weights<Weight>& weights, int d, int h) {
    const uint64_t *head = arcs_.part(0, h), *dependent = arcs_.part(1, d);
    keys_.resize(arcs_.size());
    for (size_t t = 0, size = keys_.size(); t < size; ++t) keys_[t] = head[t] + dependent[t];
    arcs_.templates->add_span_part(*sentence_, h, d, keys_.data());
    weights.find(keys_, h < d, places_);
    return places_;
  }

  // Likewise for d beside s, which is h for the nearest dependent. Spans are measured from s.
  template <class Weight>
  const Places& sibling_places(const Weights<Weight>& weights, int d, int h, int s) {
    const uint64_t *head = siblings_.part(0, h), *dependent = siblings_.part(1, d);
    const uint64_t* sibling = siblings_.part(2, s == h ? bare_.none() : s);
    keys_.resize(siblings_.size());
    for (size_t t = 0, size = keys_.size(); t < size; ++t) keys_[t] = head[t] + dependent[t] + sibling[t];
    siblings_.templates->add_span_part(*sentence_, s, d, keys_.data());
    weights.find(keys_, 2 + (h < d), places_);
    return places_;
  }

 private:
  struct Parts {
    const Templates* templates = nullptr;
    size_t nodes = 0;
    std::vector<uint64_t> keys;  // [anchor][node][template]

    size_t size() const { return templates->size(); }
    const uint64_t* part(int anchor, int node) const { return keys.data() + (anchor * nodes + node) * size(); }

    void prepare(const Templates& from, const Sentence& sentence, const PartialTree& tree, TemplateScratch& scratch,
                 std::initializer_list<Anchor> anchors) {
      templates = &from;
      nodes = sentence.words() + 2;
      keys.resize(anchors.size() * nodes * size());
      uint64_t* out = keys.data();
      for (Anchor anchor : anchors) {
        for (size_t node = 0; node < nodes; ++node, out += size())
          from.anchor_part(sentence, tree, anchor, node, scratch, out);
      }
    }
  };

  const Sentence* sentence_ = nullptr;
  PartialTree bare_;
  TemplateScratch scratch_;
  Parts arcs_, siblings_;
  std::vector<uint64_t> keys_;
  Places places_;
};

template <class Weight>
float total_weight(const Weights<Weight>& weights, const Places& places) {
  decltype(Weight{} + 0) sums[2] = {};
  for (size_t i = 0; i < places.size(); ++i) sums[i & 1] += weights[places[i]];
  return static_cast<float>(sums[0] + sums[1]);
}

}  // namespace hdcore
