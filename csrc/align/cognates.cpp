#include "align/cognates.hpp"

#include <array>
#include <bit>
#include <string>
#include <unordered_map>

#include "common/hash.hpp"

namespace hdcore::align {
namespace {

constexpr size_t kLongest = 63;        // sounds that are compared
constexpr size_t kCommonestKey = 120;  // a key that more words share is not followed, which keeps the time linear
constexpr size_t kMostLinks = 4;
constexpr size_t kBlock = 512;
constexpr float kDoubt = 1;  // unmatched sounds added to every pair, because short words are alike by chance

std::string consonants(std::string_view sounds) {
  std::string result(sounds.substr(0, kLongest));
  std::erase_if(result, [](char sound) { return std::string_view("aeiou").find(sound) != std::string_view::npos; });
  return result;
}

std::vector<uint64_t> keys_of(const std::string& skeleton) {
  if (skeleton.size() < 2) return {};
  const std::string marked = '^' + skeleton;
  std::vector<uint64_t> keys{hash_text(skeleton, 1)};
  for (size_t at = 0; at + 3 <= marked.size(); ++at) keys.push_back(hash_text(std::string_view(marked).substr(at, 3)));
  return keys;
}

// The length of the longest common subsequence with one fixed string, a bit for each of its bytes (Hyyro 2004).
class Matcher {
 public:
  explicit Matcher(std::string_view text) {
    for (size_t at = 0; at < text.size(); ++at) places_[static_cast<uint8_t>(text[at])] |= uint64_t{1} << at;
  }

  int common(std::string_view other) const {
    uint64_t row = ~uint64_t{0};
    for (const char byte : other) {
      const uint64_t matched = row & places_[static_cast<uint8_t>(byte)];
      row = (row + matched) | (row - matched);
    }
    return std::popcount(~row);
  }

 private:
  std::array<uint64_t, 256> places_{};
};

}  // namespace

std::vector<Link> find_cognates(const Strings& source, const Strings& target, float least, const Job& job) {
  std::vector<std::string> skeletons;
  std::unordered_map<uint64_t, std::vector<int32_t>> index;
  for (size_t t = 0; t < target.size(); ++t) {
    job.check();
    for (const uint64_t key : keys_of(skeletons.emplace_back(consonants(target[t])))) index[key].push_back(t);
  }
  const auto links_of = [&](int32_t s) {
    const std::string_view word = source[s].substr(0, kLongest);
    const std::string skeleton = consonants(word);
    const Matcher by_sounds(word), by_consonants(skeleton);
    std::vector<Link> links;
    for (const uint64_t key : keys_of(skeleton)) {
      const auto found = index.find(key);
      if (found == index.end() || found->second.size() > kCommonestKey) continue;
      for (const int32_t t : found->second) {
        const std::string_view other = target[t].substr(0, kLongest);
        const float all = word.size() + other.size() + skeleton.size() + skeletons[t].size() + kDoubt;
        const float likeness = 2 * (by_sounds.common(other) + by_consonants.common(skeletons[t])) / all;
        if (likeness >= least && std::ranges::count(links, t, &Link::to) == 0) links.push_back({s, t, likeness});
      }
    }
    std::ranges::stable_sort(links, std::greater{}, &Link::weight);
    links.resize(std::min(links.size(), kMostLinks));
    return links;
  };
  std::vector<std::vector<Link>> blocks((source.size() + kBlock - 1) / kBlock);
  job.share(blocks.size(), [&](size_t b) {
    for (size_t s = b * kBlock; s < std::min((b + 1) * kBlock, source.size()); ++s) {
      std::ranges::copy(links_of(s), std::back_inserter(blocks[b]));
    }
  });
  std::vector<Link> links;
  for (const auto& block : blocks) links.insert(links.end(), block.begin(), block.end());
  return links;
}

}  // namespace hdcore::align
