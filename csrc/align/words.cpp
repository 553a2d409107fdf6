#include "align/words.hpp"

#include <cmath>

#include "align/log_kernels.hpp"
#include "kernels/isa.hpp"

namespace hdcore::align {
namespace {

// What one given sentence predicts for a run of tokens.
struct Prediction {
  int64_t first_token = 0;
  std::vector<float> values;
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
  const Text &given = predictor_.given(), &predicted = predictor_.predicted();
  const Point start = band.start(), end = band.end();
  const int largest = scores.largest();
  const LogKernels& kernels = dispatch<LogKernels>();

  thread_local std::vector<float> scratch;  // kept, because a probe is far smaller than a vocabulary
  scratch.resize(std::max<size_t>(scratch.size(), predicted.vocabulary()));
  std::vector<float> bases, sums, before, mixed, unused;
  std::vector<float> as_first, as_last;  // what each predicted sentence gains by the tilt at either end of a bead
  std::vector<int32_t> logs, totals;
  std::vector<size_t> cells;
  std::vector<Prediction> recent(largest);
  for (const int32_t word : predicted.sentences(start.j, end.j)) bases.push_back(predictor_.base(word));

  for (int i = start.i + 1; i <= end.i; ++i) {
    job.check();
    const int first = std::max(band.first(i) - largest, start.j), last = band.last(i);
    const int64_t first_token = predicted.offsets[first];
    const auto reached = predicted.sentences(first, band.last(std::min(i + largest - 1, end.i)));
    Prediction& newest = recent[i % largest];
    newest.first_token = first_token;
    newest.values.resize(reached.size());
    predictor_.predict(i - 1, reached, scratch, newest.values.data());

    const size_t tokens = predicted.offsets[last] - first_token;
    const float* base = bases.data() + (first_token - predicted.offsets[start.j]);
    sums.assign(tokens, 0);
    logs.resize(tokens + kLogPadding);
    totals.resize(last - first);
    before.resize(last - first + 1);
    cells.resize(last - first + 1);
    for (int j = band.first(i); j <= last; ++j) cells[j - first] = backward_ ? scores.band.cell(j, i) : band.cell(i, j);
    for (int size = 1; size <= std::min(largest, i - start.i); ++size) {
      const Prediction& added = recent[(i - size + 1) % largest];
      const float* values = added.values.data() + (first_token - added.first_token);
      const float share = 1.0f / (given.sentences(i - size, i).size() + 1);
      kernels.sentence_logs({base, values, sums.data(), logs.data()}, share, &predicted.offsets[first], last - first,
                            totals.data());
      const auto score = [&](int s) {
        return std::max(totals[s] * (settings_.weight * kTokenLogUnit), settings_.floor);
      };
      for (int s = 0; s < last - first; ++s) before[s + 1] = before[s] + score(s);

      // `factor` is each given sentence's weight over that of the one after it.
      const auto tilted_gains = [&](float factor, std::vector<float>& gains) {
        mixed.assign(tokens, 0);
        unused.assign(tokens, 0);
        float weight = 1, given_tokens = 0;
        for (int back = 0; back < size; ++back, weight *= factor) {
          const Prediction& part = recent[(i - back) % largest];
          const float* from = part.values.data() + (first_token - part.first_token);
          for (size_t t = 0; t < tokens; ++t) mixed[t] += weight * from[t];
          given_tokens += weight * (given.sentence(i - back - 1).size() + 1.0f / size);
        }
        kernels.sentence_logs({base, mixed.data(), unused.data(), logs.data()}, 1 / given_tokens,
                              &predicted.offsets[first], last - first, totals.data());
        gains.resize(last - first);
        for (int s = 0; s < last - first; ++s) gains[s] = score(s) - (before[s + 1] - before[s]);
      };
      const bool tilts = size > 1 && settings_.tilt != 1;
      if (tilts) {
        const float factor = std::pow(settings_.tilt, 1.0f / (size - 1));
        tilted_gains(factor, as_first);
        tilted_gains(1 / factor, as_last);
      }

      for (size_t k = 0; k < scores.shapes.size(); ++k) {
        const auto [source, target] = scores.shapes[k];
        const int taken = backward_ ? source : target;
        if ((backward_ ? target : source) != size || taken == 0) continue;
        float* beads = &scores.values[k * band.size()];
        for (int j = std::max(band.first(i), first + taken); j <= last; ++j) {
          beads[cells[j - first]] += before[j - first] - before[j - first - taken];
        }
        if (!tilts || taken == 1) continue;
        for (int j = std::max(band.first(i), first + taken); j <= last; ++j) {
          beads[cells[j - first]] += as_first[j - first - taken] + as_last[j - first - 1];
        }
      }
    }
  }
}

}  // namespace hdcore::align
