#include "align/model1.hpp"

#include <array>
#include <cmath>
#include <utility>

namespace hdcore::align {
namespace {

constexpr float kUnaligned = 2;        // the empty word counts as this many tokens
constexpr float kLeastCount = 1e-12f;  // added to each count, so that none dies out
constexpr float kLeastTotal = 1e-3f;
constexpr int kUnroll = 4;            // a bag is padded to a multiple of this, with a spare word that has no uses
constexpr int kPrefetchDistance = 6;  // places

// One side of each passage as a bag of words. An item is a distinct word of a passage.
struct Bags {
  std::vector<size_t> starts{0};
  std::vector<int32_t> words;
  std::vector<float> uses;
  std::vector<float> factors;  // row or column, times uses

  Bags(const Text& text, std::span<const Passage> passages, int Point::* axis) {
    std::vector<int> seen(text.vocabulary());
    for (const auto& [from, to] : passages) {
      const auto tokens = text.sentences(from.*axis, to.*axis);
      size_t end = words.size();
      words.resize(end + tokens.size());
      for (const int32_t word : tokens) words[end] = word, end += !seen[word]++;
      words.resize(end);
      for (size_t item = starts.back(); item < end; ++item) uses.push_back(std::exchange(seen[words[item]], 0));
      while (words.size() % kUnroll) words.push_back(text.vocabulary()), uses.push_back(0);
      starts.push_back(words.size());
    }
    factors = uses;
  }
};

// The E step aligns the tokens of s and t in a passage with probability c(s, t) row(s) column(t), where row and column
// normalise. So nothing is stored for a pair of tokens. The work goes one source word at a time, with that word's
// counts spread over an array that is indexed by target word, which needs no hash table and stays in the cache.
class Trainer {
 public:
  Trainer(const Text& source, const Text& target, std::span<const Passage> passages, std::span<const Link> hints,
          Training training)
      : source_(source),
        target_(target),
        passages_(passages),
        hints_(hints, source.vocabulary()),
        training_(training),
        sources_(source, passages, &Point::i),
        targets_(target, passages, &Point::j),
        words_(source.vocabulary()),
        column_sums_(targets_.words.size()),
        target_totals_(target.vocabulary() + 1),
        target_scales_(target_totals_),
        ratios_(target_totals_),
        sums_(target_totals_),
        listed_(target.vocabulary() + 2),
        lexicon_{occurrences(source, &Point::i), occurrences(target, &Point::j)} {
    std::vector<size_t> next(source.vocabulary() + 2);  // a counting sort by word, in which the spare word comes last
    for (const int32_t s : sources_.words) ++next[s + 1];
    std::partial_sum(next.begin(), next.end(), next.begin());
    places_.resize(next.back() + kPrefetchDistance);
    for (int32_t s = 0; s < source.vocabulary(); ++s) words_[s].places = {&places_[next[s]], &places_[next[s + 1]]};
    for (size_t p = 0; p < passages.size(); ++p) {
      const auto [from, to] = passages[p];
      const size_t cells = source.sentences(from.i, to.i).size() * target.sentences(from.j, to.j).size();
      const float even = 1 / std::sqrt(cells + 1.0f);
      for (size_t item = sources_.starts[p]; item < sources_.starts[p + 1]; ++item) {
        places_[next[sources_.words[item]]++] = {targets_.starts[p], targets_.starts[p + 1], item, sources_.uses[item],
                                                 even};
      }
    }
  }

  Lexicon train(Job& job) && {
    for (int iteration = 1; iteration <= training_.iterations; ++iteration) {
      if (iteration > 1) finish_columns();
      for (int32_t s = 0; s < source_.vocabulary(); ++s) {
        job.check();
        iteration == 1 ? count_evenly(words_[s]) : count(s);
        iteration == training_.iterations ? keep_links(s) : add_to_columns(s);
      }
      job.done = static_cast<float>(iteration) / training_.iterations;
    }
    job.share(2, [&](size_t backward) { finish(backward, job); });
    return std::move(lexicon_);
  }

 private:
  // An item of a source bag, and the range of target items that it meets.
  struct Place {
    size_t first, end, item;
    float uses;
    float even;  // the probability with which any two tokens are aligned at first
  };
  struct Entry {
    int32_t target;
    float count;
  };
  struct SourceWord {
    std::span<const Place> places;
    std::vector<Entry> entries;  // the target words that it meets
    float scale = 1;             // 1 / c(s, any)
  };

  // The first iteration, which also lists the entries. It leaves sums_ as count() does.
  void count_evenly(SourceWord& word) {
    size_t listed = 0;
    sums_.back() = 1;  // so the spare word is never listed
    for (const Place& place : word.places) {
      prefetch(place, targets_.words, targets_.factors);
      const float row = sources_.factors[place.item] = place.uses * place.even;
      for_items(place, [&](size_t y, int) {
        const int32_t t = listed_[listed] = targets_.words[y];
        listed += sums_[t] <= 0;
        sums_[t] += row * targets_.factors[y];
      });
    }
    word.entries.resize(listed);
    for (size_t e = 0; e < listed; ++e) word.entries[e] = {listed_[e], 1};
  }

  // Finds the word's rows. Its new c(s, t) is then the entry's count times sums_[t].
  void count(int32_t s) {
    const SourceWord& word = words_[s];
    const float unaligned = kUnaligned * source_.frequency(s);
    for (const auto [t, count] : word.entries) ratios_[t] = count * target_scales_[t];
    for (const Place& place : word.places) {
      prefetch(place, targets_.words, targets_.uses, targets_.factors);
      const float row = training_.agreement ? std::sqrt(word.scale / (unaligned + row_sum(place))) : word.scale;
      const float factor = sources_.factors[place.item] = row * place.uses;
      for_items(place, [&](size_t y, int) { sums_[targets_.words[y]] += factor * targets_.factors[y]; });
    }
  }

  // Stores the word's new counts, with the hints, and adds its part of the next iteration's columns.
  void add_to_columns(int32_t s) {
    SourceWord& word = words_[s];
    for (const auto [t, count] : word.entries) sums_[t] *= count;
    for (const Link& hint : hints_[s]) {
      if (sums_[hint.to] > 0) sums_[hint.to] += hint.weight * training_.hint_count;
    }
    float total = kLeastTotal;
    for (auto& [t, count] : word.entries) {
      ratios_[t] = count = std::exchange(sums_[t], 0) + kLeastCount;
      total += count;
      target_totals_[t] += count;
    }
    word.scale = 1 / total;
    for (const Place& place : word.places) {
      prefetch(place, targets_.words, column_sums_);
      const float factor = word.scale * place.uses;
      for_items(place, [&](size_t y, int) { column_sums_[y] += factor * ratios_[targets_.words[y]]; });
    }
  }

  // Takes the place of add_to_columns() in the last iteration.
  void keep_links(int32_t s) {
    for (const auto [t, previous] : words_[s].entries) {
      const float count = previous * std::exchange(sums_[t], 0), most = count / training_.least_share;
      if (most >= lexicon_.forward.occurred[s] + training_.smoothing) {
        kept_[0].push_back({s, t, count}), previous_[0].push_back({s, t, previous});
      }
      if (most >= lexicon_.backward.occurred[t] + training_.smoothing) {
        kept_[1].push_back({t, s, count}), previous_[1].push_back({t, s, previous});
      }
    }
  }

  // A word's places are scattered over the text, so without this most of the time goes in cache misses.
  static void prefetch(const Place& current, const auto&... arrays) {
    const Place& place = (&current)[kPrefetchDistance];
    ((__builtin_prefetch(arrays.data() + place.first), __builtin_prefetch(arrays.data() + place.end)), ...);
  }

  template <class Visit>
  static void for_items(const Place& place, Visit visit) {
    for (size_t y = place.first; y < place.end; y += kUnroll) {
      for (int lane = 0; lane < kUnroll; ++lane) visit(y + lane, lane);
    }
  }

  float row_sum(const Place& place) const {
    std::array<float, kUnroll> parts{};
    for_items(place, [&](size_t y, int lane) { parts[lane] += targets_.uses[y] * ratios_[targets_.words[y]]; });
    return std::accumulate(parts.begin(), parts.end(), 0.0f);
  }

  void finish_columns() {
    for (int32_t t = 0; t < target_.vocabulary(); ++t) {
      target_scales_[t] = 1 / (kLeastTotal + std::exchange(target_totals_[t], 0));
    }
    for (size_t y = 0; y < column_sums_.size(); ++y) {
      if (!targets_.uses[y]) continue;
      const int32_t t = targets_.words[y];
      const float sum = kUnaligned * target_.frequency(t) + std::exchange(column_sums_[y], 0);
      targets_.factors[y] = targets_.uses[y] * (training_.agreement ? std::sqrt(target_scales_[t] / sum) : 1 / sum);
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

  // Fills in one direction's counts, and for each sentence the part of the sum of p(to | from) over its words that
  // comes from its own passage. Each use of a word in the sentence draws on the counts of all its uses in the passage.
  void finish(bool backward, const Job& job) {
    Translations& side = backward ? lexicon_.backward : lexicon_.forward;
    const Text& text = backward ? target_ : source_;
    const Bags &from = backward ? targets_ : sources_, &to = backward ? sources_ : targets_;
    const auto axis = backward ? &Point::j : &Point::i;
    const LinkTable previous(previous_[backward], text.vocabulary());
    std::vector<float> factors(text.vocabulary() + 1), sums((backward ? source_ : target_).vocabulary() + 1);
    std::vector<Link> own;
    own.reserve(to.words.size());
    for (size_t p = 0; p < passages_.size(); ++p) {
      job.check();
      for (size_t x = from.starts[p]; x < from.starts[p + 1]; ++x) factors[from.words[x]] = from.factors[x];
      for (int sentence = passages_[p].from.*axis; sentence < passages_[p].to.*axis; ++sentence) {
        for (size_t y = to.starts[p]; y < to.starts[p + 1]; ++y) sums[to.words[y]] = 0;
        for (const int32_t word : text.sentence(sentence)) {
          const float factor = factors[word] * side.scale(word, true);
          for (const Link& link : previous[word]) sums[link.to] += link.weight * factor;
        }
        for (size_t y = to.starts[p]; y < to.starts[p + 1]; ++y) {
          if (sums[to.words[y]] > 0) own.push_back({sentence, to.words[y], sums[to.words[y]] * to.factors[y]});
        }
      }
    }
    side.counts = LinkTable(kept_[backward], text.vocabulary());
    side.own = LinkTable(own, text.size());
  }

  const Text &source_, &target_;
  std::span<const Passage> passages_;
  LinkTable hints_;
  Training training_;
  Bags sources_, targets_;
  std::vector<Place> places_;  // by source word
  std::vector<SourceWord> words_;
  std::vector<float> column_sums_;                    // for each target item
  std::vector<float> target_totals_, target_scales_;  // c(any, t) as it is summed, and 1 over the last iteration's
  std::vector<float> ratios_, sums_;                  // scratch, by target word; the sums are zero between source words
  std::vector<int32_t> listed_;
  Lexicon lexicon_;
  // For each direction: the counts that are kept, and the same links' counts in the iteration before.
  std::array<std::vector<Link>, 2> kept_, previous_;
};

}  // namespace

Lexicon train_model1(const Text& source, const Text& target, std::span<const Passage> passages,
                     std::span<const Link> hints, Training training, Job& job) {
  return Trainer(source, target, passages, hints, training).train(job);
}

}  // namespace hdcore::align
