#include "align/words.hpp"

#include <cmath>

#include "align/log_kernels.hpp"
#include "kernels/isa.hpp"

namespace hdcore::align {

// The scores of some predicted sentences, given each number of sentences that end at one row.
struct WordRow {
  int first, last, sizes;
  bool tilts;
  std::vector<float> values;  // [size - 1][part][sentence - first]

  // The running totals of the scores, and what each sentence gains by the tilt at either end of a bead.
  enum Part { kBefore, kAsFirst, kAsLast };
  size_t place(int size, Part part) const { return ((size - 1) * (tilts ? 3 : 1) + part) * size_t(last - first + 1); }
};

namespace {

constexpr int kWidestCachedRow = 32;  // sentences; a wider row is seldom asked for twice

// Scores the rows of one band. They are best taken in order, because each prediction serves the next few too.
class RowScorer {
 public:
  RowScorer(const Predictor& predictor, WordEvidence::Settings settings, const Band& band, int largest)
      : predictor_(predictor), settings_(settings), band_(band), largest_(largest), recent_(largest) {
    for (const int32_t word : predictor.predicted().sentences(band.start().j, band.end().j)) {
      bases_.push_back(predictor.base(word));
    }
  }

  int first(int i) const { return std::max(band_.first(i) - largest_, band_.start().j); }

  WordRow score(int i, int sizes) {
    WordRow row{first(i), band_.last(i), sizes, settings_.tilt != 1, {}};
    row.values.resize(row.place(sizes + 1, WordRow::kBefore));
    const Text& given = predictor_.given();
    const int count = row.last - row.first;
    const size_t tokens = predictor_.predicted().sentences(row.first, row.last).size();
    sums_.assign(tokens, 0);
    logs_.resize(tokens + kLogPadding);
    totals_.resize(count);
    for (int size = 1; size <= sizes; ++size) {
      float* before = &row.values[row.place(size, WordRow::kBefore)];
      take_logs(row, prediction(i - size + 1, row), sums_, 1.0f / (given.sentences(i - size, i).size() + 1));
      for (int s = 0; s < count; ++s) before[s + 1] = before[s] + sentence_score(s);
      if (size == 1 || !row.tilts) continue;

      // `factor` is each given sentence's weight over that of the one after it.
      const auto add_tilted = [&](float factor, WordRow::Part part) {
        mixed_.assign(tokens, 0);
        unused_.assign(tokens, 0);
        float weight = 1, given_tokens = 0;
        for (int back = 0; back < size; ++back, weight *= factor) {
          const float* from = prediction(i - back, row);
          for (size_t t = 0; t < tokens; ++t) mixed_[t] += weight * from[t];
          given_tokens += weight * (given.sentence(i - back - 1).size() + 1.0f / size);
        }
        take_logs(row, mixed_.data(), unused_, 1 / given_tokens);
        float* gains = &row.values[row.place(size, part)];
        for (int s = 0; s < count; ++s) gains[s] = sentence_score(s) - (before[s + 1] - before[s]);
      };
      const float factor = std::pow(settings_.tilt, 1.0f / (size - 1));
      add_tilted(factor, WordRow::kAsFirst);
      add_tilted(1 / factor, WordRow::kAsLast);
    }
    return row;
  }

 private:
  struct Prediction {
    int i = -1;
    std::vector<float> values;
  };

  // What the given sentence before point i predicts for the tokens of a row at or soon after i.
  const float* prediction(int i, const WordRow& row) {
    const Text& predicted = predictor_.predicted();
    Prediction& held = recent_[i % largest_];
    if (held.i != i) {
      thread_local std::vector<float> scratch;  // kept, because a probe is far smaller than a vocabulary
      scratch.resize(std::max<size_t>(scratch.size(), predicted.vocabulary()));
      const auto reached = predicted.sentences(first(i), band_.last(std::min(i + largest_ - 1, band_.end().i)));
      held.i = i;
      held.values.resize(reached.size());
      predictor_.predict(i - 1, reached, scratch, held.values.data());
    }
    return held.values.data() + predicted.sentences(first(i), row.first).size();
  }

  void take_logs(const WordRow& row, const float* added, std::vector<float>& sums, float share) {
    const Text& predicted = predictor_.predicted();
    const float* bases = bases_.data() + predicted.sentences(band_.start().j, row.first).size();
    kernels_.sentence_logs({bases, added, sums.data(), logs_.data()}, share, &predicted.offsets[row.first],
                           row.last - row.first, totals_.data());
  }

  float sentence_score(int s) const {
    return std::max(totals_[s] * (settings_.weight * kTokenLogUnit), settings_.floor);
  }

  const Predictor& predictor_;
  const WordEvidence::Settings settings_;
  const Band& band_;
  const int largest_;
  const LogKernels& kernels_ = dispatch<LogKernels>();
  std::vector<Prediction> recent_;
  std::vector<float> bases_, sums_, mixed_, unused_;
  std::vector<int32_t> logs_, totals_;
};

}  // namespace

Point WordEvidence::size() const {
  const int given = predictor_.given().size(), predicted = predictor_.predicted().size();
  return backward_ ? Point{predicted, given} : Point{given, predicted};
}

// Rows are given sentences and columns are predicted ones. A bead's score is a sum over its predicted sentences, so
// the words are visited once for each number of given sentences, not once for each shape.
void WordEvidence::add_to(Scores& scores, const Job& job) const {
  const Band band = backward_ ? scores.band.transposed() : scores.band;
  const int largest = scores.largest();
  RowScorer scorer(predictor_, settings_, band, largest);
  std::vector<size_t> cells;
  for (int i = band.start().i + 1; i <= band.end().i; ++i) {
    job.check();
    const int first = scorer.first(i), last = band.last(i), sizes = std::min(largest, i - band.start().i);
    auto row = cache_.find(i);
    if (!row || row->first != first || row->last != last || row->sizes != sizes) {
      row = std::make_shared<const WordRow>(scorer.score(i, sizes));
      if (last - first <= kWidestCachedRow) cache_.store(i, row);
    }
    cells.resize(last - first + 1);
    for (int j = band.first(i); j <= last; ++j) cells[j - first] = backward_ ? scores.band.cell(j, i) : band.cell(i, j);
    for (size_t k = 0; k < scores.shapes.size(); ++k) {
      const auto [source, target] = scores.shapes[k];
      const int size = backward_ ? target : source, taken = backward_ ? source : target;
      if (size == 0 || size > sizes || taken == 0) continue;
      const auto part = [&](WordRow::Part which) { return &row->values[row->place(size, which)]; };
      float* beads = &scores.values[k * band.size()];
      const int low = std::max(band.first(i) - first, taken);
      const float* before = part(WordRow::kBefore);
      for (int s = low; s <= last - first; ++s) beads[cells[s]] += before[s] - before[s - taken];
      if (!row->tilts || size == 1 || taken == 1) continue;
      const float *as_first = part(WordRow::kAsFirst), *as_last = part(WordRow::kAsLast);
      for (int s = low; s <= last - first; ++s) beads[cells[s]] += as_first[s - taken] + as_last[s - 1];
    }
  }
}

}  // namespace hdcore::align
