#include "align/predictor.hpp"

#include <array>
#include <bit>
#include <utility>

namespace hdcore::align {
namespace {

constexpr float kModel1Base = 0.1;  // stands for the empty word, and for the counts that were dropped
constexpr int kFrequencyClasses = 8, kLearntClasses = 4, kHintClasses = 5;
constexpr std::array<float, kLearntClasses> kUsualLearnt{0, 0.1, 0.2, 0.3};
constexpr std::array<float, kHintClasses> kUsualHinted{0, 0.1, 0.25, 0.45, 0.6};
constexpr float kUsualWeight = 10;  // as many tokens as the usual shares count for
constexpr float kLeastBase = 0.1;
constexpr int kCalibrationRounds = 8;
constexpr size_t kMostCalibrationPassages = 4000;

// The two sums, for one word of the predicted side.
struct Sums {
  float learnt = 0, hinted = 0;
};

struct WordClass {
  int frequency, learnt, hinted;
  int number() const { return (frequency * kLearntClasses + learnt) * kHintClasses + hinted; }
};

// The shares of a class's tokens that the learnt counts and the hints account for.
Sums fit_shares(std::span<const Sums> ratios, Sums usual) {
  Sums shares = usual;
  for (int round = 0; round < kCalibrationRounds; ++round) {
    double learnt = kUsualWeight * usual.learnt, hinted = kUsualWeight * usual.hinted;
    for (const auto& ratio : ratios) {
      const float a = shares.learnt * ratio.learnt, b = shares.hinted * ratio.hinted;
      const float whole = 1 - shares.learnt - shares.hinted + a + b;
      learnt += a / whole, hinted += b / whole;
    }
    const double total = std::max<double>(ratios.size() + kUsualWeight, (learnt + hinted) / (1 - kLeastBase));
    shares = {static_cast<float>(learnt / total), static_cast<float>(hinted / total)};
  }
  return shares;
}

}  // namespace

Predictor::Predictor(std::shared_ptr<const Text> given, std::shared_ptr<const Text> predicted,
                     Translations translations, std::span<const Link> hints)
    : given_(std::move(given)),
      predicted_(std::move(predicted)),
      translations_(std::move(translations)),
      hints_(hints, given_->vocabulary()) {}

void Predictor::trust_model1() {
  std::vector<Mix> mixes(predicted_->vocabulary());
  for (const Link& link : translations_.counts.all()) {
    mixes[link.to] = {kModel1Base, static_cast<float>((1 - kModel1Base) / predicted_->frequency(link.to)), 0};
  }
  apply(mixes);
}

void Predictor::calibrate(std::span<const Passage> passages, float burst, const Job& job) {
  leave_out_ = true;
  const int words = predicted_->vocabulary();
  std::vector<Sums> chance(words), sums(words);  // chance: the mean of the sums over one token taken at random
  std::vector<float> best_hint(words);
  for (const auto& [from, to, count] : translations_.counts.all()) {
    chance[to].learnt += given_->frequency(from) * count * translations_.scale(from, false);
  }
  for (const auto& [from, to, weight] : hints_.all()) {
    chance[to].hinted += given_->frequency(from) * weight;
    best_hint[to] = std::max(best_hint[to], weight);
  }
  const auto class_of = [&](int32_t word) {
    const uint64_t count = predicted_->counts[word];
    const int bits = std::bit_width(count);
    const float aligned = chance[word].learnt / predicted_->frequency(word), hint = best_hint[word];
    return WordClass{std::min(bits <= 3 ? bits : 2 + bits / 2, kFrequencyClasses - 1),
                     count > 1 ? (aligned > 0) + (aligned > 0.3f) + (aligned > 0.55f) : 0,
                     (hint > 0) + (hint > 0.25f) + (hint > 0.55f) + (hint > 0.95f)};
  };

  std::vector<std::vector<Sums>> ratios(kFrequencyClasses * kLearntClasses * kHintClasses);
  for (size_t p = 0; p < passages.size(); p += passages.size() / kMostCalibrationPassages + 1) {
    job.check();
    const auto [from, to] = passages[p];
    const float tokens = given_->sentences(from.i, to.i).size() + 1;
    for (const int32_t word : predicted_->sentences(from.j, to.j)) sums[word] = {};
    for (int sentence = from.i; sentence < to.i; ++sentence) {
      for (const int32_t word : given_->sentence(sentence)) {
        const float scale = translations_.scale(word, true);
        for (const Link& link : translations_.counts[word]) sums[link.to].learnt += link.weight * scale;
        for (const Link& link : hints_[word]) sums[link.to].hinted += link.weight;
      }
      for (const Link& link : translations_.own[sentence]) sums[link.to].learnt -= link.weight;
    }
    for (const int32_t word : predicted_->sentences(from.j, to.j)) {
      ratios[class_of(word).number()].push_back(
          {std::max(sums[word].learnt, 0.0f) / tokens / (chance[word].learnt + burst),
           sums[word].hinted / tokens / (chance[word].hinted + burst)});
    }
  }
  std::vector<Sums> shares;
  for (size_t number = 0; number < ratios.size(); ++number) {
    const Sums usual{kUsualLearnt[number / kHintClasses % kLearntClasses], kUsualHinted[number % kHintClasses]};
    shares.push_back(fit_shares(ratios[number], usual));
  }
  std::vector<Mix> mixes(words);
  for (int32_t word = 0; word < words; ++word) {
    const auto [learnt, hinted] = shares[class_of(word).number()];
    mixes[word] = {1 - learnt - hinted, learnt / (chance[word].learnt + burst), hinted / (chance[word].hinted + burst)};
  }
  apply(mixes);
}

void Predictor::apply(std::span<const Mix> mixes) {
  for (const Mix& mix : mixes) bases_.push_back(mix.base);
  std::vector<float> sums(mixes.size());
  for (int left_out = 0; left_out <= leave_out_; ++left_out) {
    std::vector<Link> terms;
    for (int32_t word = 0; word < given_->vocabulary(); ++word) {
      const auto counts = translations_.counts[word], hints = hints_[word];
      const float scale = translations_.scale(word, left_out);
      for (const Link& count : counts) sums[count.to] += count.weight * scale * mixes[count.to].learnt;
      for (const Link& hint : hints) sums[hint.to] += hint.weight * mixes[hint.to].hinted;
      for (const auto links : {counts, hints}) {
        for (const Link& link : links) {
          if (sums[link.to] != 0) terms.push_back({word, link.to, std::exchange(sums[link.to], 0)});
        }
      }
    }
    terms_[left_out] = LinkTable(terms, given_->vocabulary());
  }
  translations_.own.reweigh([&](const Link& link) { return link.weight * mixes[link.to].learnt; });
}

// Only the sums that will be read are cleared first, which is quicker than following the links again afterwards.
void Predictor::predict(int sentence, std::span<const int32_t> words, std::span<float> sums, float* out) const {
  const bool left_out = leave_out_ && translations_.trained[sentence];
  const LinkTable& terms = terms_[left_out];
  for (const int32_t word : given_->sentence(sentence)) __builtin_prefetch(terms[word].data());
#pragma GCC unroll 8
  for (const int32_t word : words) sums[word] = 0;
  for (const int32_t word : given_->sentence(sentence)) {
    for (const Link& link : terms[word]) sums[link.to] += link.weight;
  }
  if (left_out) {
    for (const Link& link : translations_.own[sentence]) sums[link.to] = std::max(sums[link.to] - link.weight, 0.0f);
  }
#pragma GCC unroll 8
  for (const int32_t word : words) *out++ = sums[word];
}

}  // namespace hdcore::align
