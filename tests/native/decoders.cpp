#include <numeric>

#include "decode/batch.hpp"
#include "harness.hpp"

namespace hdcore::tests {
namespace {

float total(ScoreView<float> scores, std::span<const int32_t> heads) {
  float sum = 0;
  for (int d = 1; d < scores.size; ++d) sum += scores(d, heads[d - 1]);
  return sum;
}

bool is_projective(std::span<const int32_t> heads) {
  for (int d = 1; d <= std::ssize(heads); ++d) {
    const auto [low, high] = std::minmax(d, heads[d - 1]);
    for (int between = low + 1; between < high; ++between) {
      if (heads[between - 1] < low || heads[between - 1] > high) return false;
    }
  }
  return true;
}

float best_by_brute_force(ScoreView<float> scores, bool projective) {
  float best = -INFINITY;
  std::vector<int32_t> heads(scores.size - 1);
  for (size_t carry = 0; carry < heads.size();) {
    if (is_tree_with_one_root(heads) && (!projective || is_projective(heads)))
      best = std::max(best, total(scores, heads));
    for (carry = 0; carry < heads.size() && ++heads[carry] == scores.size; ++carry) heads[carry] = 0;
  }
  return best;
}

void check_decoder(bool projective) {
  constexpr size_t kWidth = 38, kSentences = 150;
  std::vector<int32_t> lengths = drawn<int32_t>(kSentences, 1, 5);
  for (size_t s = 0; s < kSentences; s += 3) lengths[s] = whole(6, kWidth - 1);
  std::vector<float> scores(kSentences * kWidth * kWidth);
  for (float& score : scores) score = whole(-20, 20);  // whole numbers tie, and add up exactly
  ScoreBatch<float> batch{scores.data(), nullptr, lengths, kWidth, Roots::one, 1};
  const auto [heads, totals] = same_everywhere([&](int threads) {
    std::vector<int32_t> best(kSentences * kWidth), ranked(2 * best.size());
    std::vector<double> ranked_totals(2 * kSentences);
    batch.threads = threads;
    (projective ? eisner_batch<float> : chu_liu_edmonds_batch<float>)(batch, best.data(), [] {});
    k_best_batch(batch, projective, 2, ranked.data(), ranked_totals.data(), [] {});
    return std::pair(best, ranked_totals);
  });
  for (size_t s = 0; s < kSentences; ++s) {
    const std::span tree(&heads[s * kWidth + 1], lengths[s]);
    CHECK(is_tree_with_one_root(tree) && total(batch[s], tree) == totals[2 * s]);
    CHECK(lengths[s] > 5 || total(batch[s], tree) == best_by_brute_force(batch[s], projective));
  }
}

const Test eisner("Eisner matches brute force", [] { check_decoder(true); });
const Test spanning("Chu-Liu-Edmonds matches brute force", [] { check_decoder(false); });

// Wide scores take the path through WideFloat.
const Test sums("marginals sum to one, and log Z bounds the best tree", [] {
  constexpr size_t kWidth = 14, kSentences = 21;
  const std::vector<int32_t> lengths = drawn<int32_t>(kSentences, 0, kWidth - 1);
  for (float range : {3.0f, 900.0f}) {
    const std::vector<float> scores = drawn<float>(kSentences * kWidth * kWidth, -range, range);
    ScoreBatch<float> batch{scores.data(), nullptr, lengths, kWidth, Roots::one, 1};
    for (bool projective : {false, true}) {
      const auto [logs, marginals] = same_everywhere([&](int threads) {
        std::pair results{std::vector<double>(kSentences), std::vector<float>(scores.size())};
        batch.threads = threads;
        tree_sums_batch(batch, projective, results.first.data(), results.second.data(), [] {});
        return results;
      });
      for (size_t s = 0; s < kSentences; ++s) {
        CHECK(lengths[s] < 1 || lengths[s] > 5 || logs[s] > best_by_brute_force(batch[s], projective) - 0.01);
        for (int d = 1; d <= lengths[s]; ++d) {
          const float* row = &marginals[(s * kWidth + d) * kWidth];
          CHECK(std::abs(std::accumulate(row, row + kWidth, 0.0) - 1) < 1e-5);
        }
      }
    }
  }
});

const Test errors("threads report the first faulty task", [] {
  std::string first;
  try {
    parallel_for<int>(1000, 3, [] {}, [](size_t task, int&) { require(task % 100 != 42, std::to_string(task)); });
  } catch (const std::invalid_argument& error) {
    first = error.what();
  }
  CHECK(first == "42");
});

}  // namespace
}  // namespace hdcore::tests
