#include "align/model1.hpp"

#include <cmath>

namespace hdcore::align {
namespace {

constexpr float kUnaligned = 2;  // the empty word counts as this many tokens

// A cell is a source token and a target token of one passage. An entry is a pair of words that share a cell.
class Trainer {
 public:
  Trainer(const Text& source, const Text& target, std::span<const Passage> passages, Training training, Job& job)
      : source_(source), target_(target), passages_(passages), training_(training), job_(job) {
    for (const Passage& passage : passages) {
      first_cell_.push_back(first_cell_.back() + sources(passage).size() * targets(passage).size());
    }
  }

  // Numbers the entries one source word at a time, which needs no hash table.
  void list_entries(const LinkTable& hints) {
    struct Place {
      size_t passage, cell;
    };
    std::vector<std::vector<Place>> places(source_.vocabulary());
    for (size_t p = 0; p < passages_.size(); ++p) {
      size_t cell = first_cell_[p];
      for (const int32_t s : sources(passages_[p]))
        places[s].push_back({p, cell}), cell += targets(passages_[p]).size();
    }
    entry_of_cell_.resize(first_cell_.back());
    std::vector<int32_t> entry_of_word(target_.vocabulary(), -1);
    for (int32_t s = 0; s < source_.vocabulary(); ++s) {
      job_.check();
      const int32_t first = entries_.size();
      for (auto [passage, cell] : places[s]) {
        for (const int32_t t : targets(passages_[passage])) {
          if (entry_of_word[t] < first) entry_of_word[t] = entries_.size(), entries_.push_back({s, t, 0});
          entry_of_cell_[cell++] = entry_of_word[t];
        }
      }
      for (const Link& hint : hints[s]) {
        const int32_t entry = entry_of_word[hint.to];
        if (entry >= first) hinted_.emplace_back(entry, hint.weight * training_.hint_count);
      }
    }
    counts_.resize(entries_.size());
    alignments_.resize(first_cell_.back());
  }

  void iterate(bool first) {
    if (first) {
      for (size_t p = 0; p < passages_.size(); ++p) {
        const float even = 1 / std::sqrt(first_cell_[p + 1] - first_cell_[p] + 1.0f);
        std::fill(alignments_.begin() + first_cell_[p], alignments_.begin() + first_cell_[p + 1], even);
      }
    } else {
      for (const auto& [entry, count] : hinted_) counts_[entry] += count;
      std::vector<float> source_totals(source_.vocabulary(), 1e-3f), target_totals(target_.vocabulary(), 1e-3f);
      for (size_t e = 0; e < entries_.size(); ++e) {
        source_totals[entries_[e].from] += counts_[e], target_totals[entries_[e].to] += counts_[e];
      }
      job_.share(passages_.size(), [&](size_t p) { align_tokens(p, source_totals, target_totals); });
    }
    std::ranges::fill(counts_, 0);
    for (size_t cell = 0; cell < alignments_.size(); ++cell) counts_[entry_of_cell_[cell]] += alignments_[cell];
  }

  Lexicon finish() {
    Lexicon lexicon{occurrences(source_, &Point::i), occurrences(target_, &Point::j)};
    auto& [forward, backward] = lexicon;
    std::vector<Link> kept_forward, kept_backward;
    std::vector<uint8_t> kept(entries_.size());  // a bit for each direction
    for (size_t e = 0; e < entries_.size(); ++e) {
      const auto [s, t, _] = entries_[e];
      const float most = counts_[e] / training_.least_share;
      if (most >= forward.occurred[s] + training_.smoothing) kept[e] |= 1, kept_forward.push_back({s, t, counts_[e]});
      if (most >= backward.occurred[t] + training_.smoothing) kept[e] |= 2, kept_backward.push_back({t, s, counts_[e]});
    }
    forward.counts = LinkTable(kept_forward, source_.vocabulary());
    backward.counts = LinkTable(kept_backward, target_.vocabulary());
    forward.own = own_counts(forward, kept, false);
    backward.own = own_counts(backward, kept, true);
    return lexicon;
  }

 private:
  std::span<const int32_t> sources(const Passage& p) const { return source_.sentences(p.from.i, p.to.i); }
  std::span<const int32_t> targets(const Passage& p) const { return target_.sentences(p.from.j, p.to.j); }

  // The E step for one passage.
  void align_tokens(size_t p, std::span<const float> source_totals, std::span<const float> target_totals) {
    const auto s = sources(passages_[p]), t = targets(passages_[p]);
    float* cells = alignments_.data() + first_cell_[p];
    const int32_t* entries = entry_of_cell_.data() + first_cell_[p];
    std::vector<float> rows(s.size()), columns(t.size()), target_scales(t.size());
    for (size_t y = 0; y < t.size(); ++y) {
      columns[y] = kUnaligned * target_.frequency(t[y]), target_scales[y] = 1 / target_totals[t[y]];
    }
    for (size_t x = 0; x < s.size(); ++x) {
      const float scale = 1 / source_totals[s[x]];
      float row = kUnaligned * source_.frequency(s[x]);
      for (size_t y = 0; y < t.size(); ++y) {
        const float count = cells[x * t.size() + y] = counts_[entries[x * t.size() + y]] + 1e-12f;
        columns[y] += count * scale, row += count * target_scales[y];
      }
      rows[x] = training_.agreement ? std::sqrt(scale / row) : scale;
    }
    for (size_t y = 0; y < t.size(); ++y) {
      columns[y] = training_.agreement ? std::sqrt(target_scales[y] / columns[y]) : 1 / columns[y];
    }
    for (size_t x = 0; x < s.size(); ++x) {
      for (size_t y = 0; y < t.size(); ++y) cells[x * t.size() + y] *= rows[x] * columns[y];
    }
  }

  Translations occurrences(const Text& text, int Point::* axis) const {
    Translations side{
        {}, std::vector<float>(text.vocabulary()), std::vector<bool>(text.size()), {}, training_.smoothing};
    for (const auto& [from, to] : passages_) {
      for (const int32_t word : text.sentences(from.*axis, to.*axis)) ++side.occurred[word];
      std::fill(side.trained.begin() + from.*axis, side.trained.begin() + to.*axis, true);
    }
    return side;
  }

  // For each sentence, the part of the sum of p(to | from) over its words that comes from its own passage.
  LinkTable own_counts(const Translations& side, std::span<const uint8_t> kept, bool backward) const {
    const Text& text = backward ? target_ : source_;
    const auto axis = backward ? &Point::j : &Point::i;
    std::vector<Link> own;
    std::vector<float> sums;
    for (size_t p = 0; p < passages_.size(); ++p) {
      job_.check();
      const Passage& passage = passages_[p];
      const auto others = backward ? sources(passage) : targets(passage);
      const size_t width = targets(passage).size(), step = backward ? 1 : width, other_step = backward ? width : 1;
      for (int sentence = passage.from.*axis; sentence < passage.to.*axis; ++sentence) {
        sums.assign(others.size(), 0);
        size_t line = first_cell_[p];
        for (const int32_t word : text.sentences(passage.from.*axis, passage.to.*axis)) {
          // Each use of the word in this sentence draws on the counts of all its uses in the passage.
          const float scale = side.scale(word, true) * std::ranges::count(text.sentence(sentence), word);
          for (size_t o = 0, cell = line; o < others.size(); ++o, cell += other_step) {
            sums[o] += (kept[entry_of_cell_[cell]] >> backward & 1) * alignments_[cell] * scale;
          }
          line += step;
        }
        for (size_t o = 0; o < others.size(); ++o) {
          if (sums[o] > 0) own.push_back({sentence, others[o], sums[o]});
        }
      }
    }
    return LinkTable(own, text.size());
  }

  const Text &source_, &target_;
  std::span<const Passage> passages_;
  Training training_;
  Job& job_;
  std::vector<size_t> first_cell_{0};
  std::vector<int32_t> entry_of_cell_;
  std::vector<float> alignments_;  // for each cell, the chance that its tokens are aligned
  std::vector<Link> entries_;
  std::vector<float> counts_;
  std::vector<std::pair<int32_t, float>> hinted_;
};

}  // namespace

Lexicon train_model1(const Text& source, const Text& target, std::span<const Passage> passages,
                     std::span<const Link> hints, Training training, Job& job) {
  Trainer trainer(source, target, passages, training, job);
  trainer.list_entries(LinkTable(hints, source.vocabulary()));
  for (int iteration = 0; iteration < training.iterations; ++iteration) {
    trainer.iterate(iteration == 0);
    job.done = (iteration + 1.0f) / training.iterations;
  }
  return trainer.finish();
}

}  // namespace hdcore::align
