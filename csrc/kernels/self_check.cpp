// The sizes here are the smallest that reach every tile shape and tail loop with 16-lane vectors.
#include "kernels/self_check.hpp"

#include <algorithm>

#include "align/log_kernels.hpp"
#include "common/aligned.hpp"
#include "common/hash.hpp"
#include "decode/batch.hpp"
#include "kernels/isa.hpp"
#include "kernels/kernels.hpp"
#include "linear/key_sums.hpp"
#include "linear/window_sums.hpp"

namespace hdcore {
namespace {

// Makes the same pseudo-random inputs on every run, and sums up the outputs.
class Probe {
 public:
  int integer(int least, int most) {
    return least + static_cast<int>((mix(++draws_) >> 32) * (most - least + 1) >> 32);
  }

  // Integers from `least` to `most`, times `scale`. Being few, they often tie.
  template <class T>
  AlignedVector<T> values(size_t count, int least, int most, T scale = 1) {
    AlignedVector<T> drawn(count);
    for (T& value : drawn) value = static_cast<T>(integer(least, most) * scale);
    return drawn;
  }

  template <class T>
  void record(const T* output, size_t count) {
    checksum_ = hash_text({reinterpret_cast<const char*>(output), count * sizeof(T)}, checksum_);
  }
  template <class T>
  void record(const AlignedVector<T>& output) {
    record(output.data(), output.size());
  }

  uint64_t checksum() const { return checksum_; }

 private:
  uint64_t draws_ = 0, checksum_ = 0;
};

void matrix_products(Probe& probe) {
  constexpr int kQuads = 4, kOutputs = 3;
  const SparseMatrix::Row rows[kOutputs] = {{2, 1, 0.013f, 0.5f}, {0, 1, 0.007f, -1}, {1, 2, 0.003f, 0}};
  std::vector<SparseMatrix::Span> spans;
  std::vector<SparseMatrix::Block> blocks;
  for (int size : {1, 4, 3, 2}) {
    const int heaviest = std::min(INT8_MAX, kMostWeightInHalfSum / (2 * size));
    SparseMatrix::Span span{size, {0, 0}};
    for (int quad = 0; quad < size; ++quad) {
      SparseMatrix::Block& block = blocks.emplace_back();
      block.offset = quad * kQuad * kStrip;
      for (int k = 0; k < kQuad; ++k) {
        block.weights[k] = static_cast<int8_t>(probe.integer(-heaviest, heaviest));
        span.starts[k / 2] -= kZeroCode * block.weights[k];
      }
    }
    spans.push_back(span);
  }
  const auto codes = probe.values<uint8_t>(kQuads * kQuad * kStrip, kZeroCode - kLargestCode, kZeroCode + kLargestCode);
  const auto steps = probe.values(kStrip, 1, 100, 0.01f);
  AlignedVector<float> out(kOutputs * kStrip);
  for (int tokens : {4, 8, 16, 32, 48, 64}) {  // each width of tile
    for (Result result : {Result::set, Result::add, Result::rectify}) {
      dispatch<Kernels>().multiply({rows, spans.data(), blocks.data(), kOutputs}, {codes.data(), steps.data(), tokens},
                                   result, {out.data(), kStrip});
      for (int row = 0; row < kOutputs; ++row) probe.record(&out[row * kStrip], tokens);
    }
  }

  constexpr int kInputs = 2 * kQuad;
  const auto weights = probe.values<int8_t>(kStrip * kInputs, -INT8_MAX, INT8_MAX);
  const auto starts = probe.values<int16_t>(2 * kStrip * kInputs / kQuad, -99, 99);
  for (bool unscaled : {false, true}) {
    const FullMatrix full{weights.data(), starts.data(), steps.data(), steps.data(), kStrip, kInputs, kQuad};
    dispatch<Kernels>().multiply_one(full, codes.data(), 0.01f, unscaled, out.data());
    probe.record(out.data(), kStrip);
  }

  constexpr int kDepth = 3, kSize = kTokenStep;
  auto left = probe.values(kDepth * kSize, -99, 99, 0.1f), right = probe.values(kDepth * kSize, -99, 99, 0.1f);
  AlignedVector<float> pairs(kSize * kSize);
  dispatch<Kernels>().pair_products({left.data(), kSize}, {right.data(), kSize}, kDepth, kSize, {pairs.data(), kSize});
  probe.record(pairs);
}

void vector_maths(Probe& probe) {
  constexpr int kUnits = kQuad, kGates = 4 * kUnits, kTokens = 2 * kTokenStep;
  const Kernels& kernels = dispatch<Kernels>();
  auto gates = probe.values(kGates * kTokens, -30, 30, 0.3f);
  auto cells = probe.values(kUnits * kTokens, -30, 30, 0.1f);
  AlignedVector<uint8_t> codes(kGates * kStrip);
  AlignedVector<float> steps(kTokens);
  kernels.quantise({gates.data(), kTokens}, kGates, kTokens, codes.data(), steps.data());
  probe.record(codes);
  probe.record(steps);

  AlignedVector<uint8_t> hidden(kUnits * kStrip);
  kernels.lstm_cell({gates.data(), kTokens}, kUnits, kTokens, {cells.data(), kTokens}, hidden.data());
  probe.record(cells);
  probe.record(hidden);

  AlignedVector<uint8_t> mean(kStrip);
  for (int count : {2, 3}) {
    kernels.mean_codes(codes.data(), kQuad * kStrip, count, kStrip, mean.data());
    probe.record(mean);
  }

  AlignedVector<int32_t> best(kTokens);
  kernels.argmax({gates.data(), kTokens}, kGates, kTokens, best.data());
  probe.record(best);

  constexpr int kWidth = 80;
  const auto embeddings = probe.values<int8_t>(2 * kWidth, -INT8_MAX, INT8_MAX);
  const int8_t* rows[] = {&embeddings[0], &embeddings[kWidth]};
  const float scales[] = {0.03f, 0.07f};
  AlignedVector<float> sum(kWidth);
  for (int width : {kStrip, kWidth}) {
    const float step = kernels.sum_rows(rows, scales, 2, width, sum.data(), codes.data());
    probe.record(&step, 1);
    probe.record(codes.data(), width);
  }
}

template <class T>
void decoders(Probe& probe) {
  constexpr size_t kWidth = 19;
  const auto scores = probe.values<T>(kWidth * kWidth, -20, 20);
  const auto decode = [&](std::vector<int32_t> lengths, size_t width) {
    const ScoreBatch<T> batch{scores.data(), nullptr, lengths, width, Roots::one, 1};
    AlignedVector<int32_t> heads(lengths.size() * width);
    for (auto decoder : {eisner_batch<T>, chu_liu_edmonds_batch<T>}) {
      decoder(batch, heads.data(), [] {});
      probe.record(heads);
    }
    if (lengths.size() == 1) return;  // tree sums are vectorised only across sentences
    for (bool projective : {false, true}) {
      AlignedVector<double> log_partitions(lengths.size());
      AlignedVector<T> marginals(heads.size() * width);
      tree_sums_batch(batch, projective, log_partitions.data(), marginals.data(), [] {});
      probe.record(log_partitions);
      probe.record(marginals);
    }
  };
  decode({kWidth - 1}, kWidth);  // alone, a sentence is vectorised along its rows
  decode({7, 6, 5, 7}, 8);       // and in a batch, with one sentence in each lane
}

template <class Weight>
void feature_sums(Probe& probe) {
  constexpr int kClasses = 104, kLastPlace = 32;
  const auto weights = probe.values<Weight>(kLastPlace + round_up(kClasses, kWindowStep), INT16_MIN, INT16_MAX);
  const auto places = probe.values<uint32_t>(5, 0, kLastPlace);
  AlignedVector<float> sums(round_up(kClasses, kWindowStep));
  dispatch<WindowSums<Weight>>().run(weights.data(), places.data(), places.size(), kClasses, sums.data());
  probe.record(sums.data(), kClasses);
  const AlignedVector<float> mask(sums.size());
  const int best = dispatch<BestClass>().run(sums.data(), mask.data(), kClasses / kWindowStep * kWindowStep);
  probe.record(&best, 1);
  dispatch<WindowSums<Weight>>().four(weights.data(), places.data(), places.size(), sums.data());
  probe.record(sums.data(), 4);
}

template <size_t kSites>
void feature_keys(Probe& probe) {
  const uint64_t salts[] = {mix(1), mix(2), mix(3)};
  const Conjunction templates[] = {{{1}, mix(4)}, {{2, 0, 1}, mix(5)}};
  const size_t arity_ends[kMostAtoms + 1] = {0, 1, 1, 2, 2, 2, 2};
  auto atoms = probe.values<uint64_t>(std::size(salts) * kSites, 0, 1 << 30);
  AlignedVector<uint64_t> keys(std::size(templates) * kSites);
  dispatch<KeySums<kSites>>().hash(salts, std::size(salts), atoms.data());
  dispatch<KeySums<kSites>>().sum(templates, arity_ends, atoms.data(), keys.data());
  probe.record(keys);
}

void alignment_logs(Probe& probe) {
  constexpr int kSentences = 3, kTokens = 45;
  const int64_t offsets[kSentences + 1] = {0, 3, 24, kTokens};
  const auto bases = probe.values(kTokens, 1, 99, 0.01f), added = probe.values(kTokens, 0, 99, 0.1f);
  AlignedVector<float> sums(kTokens);
  AlignedVector<int32_t> logs(kTokens + align::kLogPadding), totals(kSentences);
  const align::LogKernels& kernels = dispatch<align::LogKernels>();
  kernels.sentence_logs({bases.data(), added.data(), sums.data(), logs.data()}, 0.3f, offsets, kSentences,
                        totals.data());
  probe.record(totals);
  kernels.add_student(4, -1, added.data(), bases.data(), kTokens, sums.data());
  probe.record(sums);
}

template <class... Step>
uint64_t checksum(Step... steps) {
  Probe probe;
  try {
    (steps(probe), ...);
  } catch (const DecodeError&) {  // a faulty decoder may find no tree
    return 0;
  }
  return probe.checksum();
}

}  // namespace

std::map<std::string, uint64_t> kernel_checksums() {
  return {{"matrix products", checksum(matrix_products)},
          {"vector maths", checksum(vector_maths)},
          {"decoders", checksum(decoders<float>, decoders<double>)},
          {"feature sums",
           checksum(feature_sums<float>, feature_sums<int16_t>, feature_keys<1>, feature_keys<kSitesTogether>)},
          {"alignment scores", checksum(alignment_logs)}};
}

}  // namespace hdcore
