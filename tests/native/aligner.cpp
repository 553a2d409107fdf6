#include "align/embeddings.hpp"
#include "align/lengths.hpp"
#include "align/search.hpp"
#include "align/words.hpp"
#include "harness.hpp"

namespace hdcore::tests {
namespace {

using namespace align;

constexpr int kWords = 300, kSentences = 2500, kDropped = 1200;

std::shared_ptr<const Text> text_of(std::span<const int32_t> words, std::vector<int64_t> offsets) {
  Text text{words, offsets, std::vector<int64_t>(kWords)};
  for (const int32_t word : words) ++text.counts[word];
  return std::make_shared<Text>(text);
}

LengthSide lengths_of(const Text& text) {
  LengthSide side{text.offsets, {}, std::vector<float>(2 * 50)};
  for (int length = 0; length < 50; ++length) side.scale.push_back(length);
  return side;
}

// Each sentence's vector tells only its length.
std::shared_ptr<const Embeddings> embeddings_of(const Text& text) {
  constexpr size_t kDimensions = 21;
  Embeddings side{std::vector<float>(text.size() * kDimensions), kDimensions};
  for (int s = 0; s < text.size(); ++s) side.values[s * kDimensions + text.sentence(s).size() % kDimensions] = 1;
  return std::make_shared<Embeddings>(side);
}

const Test aligner("the aligner finds a missing sentence", [] {
  auto offsets = drawn_offsets(kSentences, 3, 20);
  auto words = drawn<int32_t>(offsets.back(), 0, kWords - 1);
  const auto source_words = words;
  const auto source = text_of(source_words, offsets);
  const int64_t lost = offsets[kDropped + 1] - offsets[kDropped];
  words.erase(words.begin() + offsets[kDropped], words.begin() + offsets[kDropped + 1]);
  offsets.erase(offsets.begin() + kDropped);
  for (int s = kDropped; s < kSentences; ++s) offsets[s] -= lost;
  for (int32_t& word : words) word = kWords - 1 - word;
  const auto target = text_of(words, offsets);

  std::vector<Passage> passages;
  Guide guide;
  for (int s = 0; s < 400; ++s) passages.push_back({{s, s}, {s + 1, s + 1}});
  for (int s = 0; s < kSentences; s += 7) guide.push_back({s, s - (s > kDropped)});
  guide.push_back({kSentences, kSentences - 1});
  const auto beads = same_everywhere([&](int threads) {
    Job job{threads};
    Lexicon lexicon = train_model1(*source, *target, passages, {}, {3, true, 1, 0.02f, 1}, job);
    Model model{{{0, 1}, {1, 0}, {1, 1}, {2, 1}, {2, 2}}, {-3, -3, -0.1f, -9, -12}, {-9, -0.25}, {}};
    model.evidence.push_back(
        std::make_shared<LengthEvidence>(Curve::kStudent, lengths_of(*source), lengths_of(*target)));
    for (const bool backward : {false, true}) {
      Predictor predictor(backward ? target : source, backward ? source : target,
                          backward ? lexicon.backward : lexicon.forward, {});
      predictor.calibrate(passages, 4e-4f, job);
      model.evidence.push_back(
          std::make_shared<WordEvidence>(predictor, backward, WordEvidence::Settings{0.4f, -9, 4}));
    }
    model.evidence.push_back(
        std::make_shared<EmbeddingEvidence>(embeddings_of(*source), embeddings_of(*target),
                                            EmbeddingEvidence::Lines{{{1, 1}, {2, -1}}, {{2, 1}, {2, -1}}}));
    std::vector<std::pair<Point, float>> found;
    const Posterior result = search(model, guide, {guide.front(), guide.back()}, {8, 1}, Decoding::kMinimumRisk, job);
    for (const Step& step : result.path) found.emplace_back(step.end, step.score);
    return found;
  });
  CHECK(beads.size() == kSentences);
  for (const auto& [end, score] : beads) CHECK(end.j == end.i - (end.i > kDropped));
});

}  // namespace
}  // namespace hdcore::tests
