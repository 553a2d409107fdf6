#include "neural/network.hpp"

#include <numeric>

namespace hdcore {
namespace {

// Enough sentences to fill whole register tiles at each step; few enough tokens to stay in the second-level cache.
constexpr size_t kGroupSentences = 30;
constexpr int64_t kGroupTokens = 1500;

struct Workspace {
  Group group;
  EncoderWorkspace encoder;
  TreeWorkspace tree;
  TagWorkspace tags;
};

// Sentence numbers, in groups of like length, longest first.
std::vector<std::vector<size_t>> plan_groups(std::span<const int64_t> offsets) {
  const auto length = [&](size_t sentence) { return offsets[sentence + 1] - offsets[sentence]; };
  std::vector<size_t> order(offsets.size() - 1);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, std::greater{}, length);
  std::vector<std::vector<size_t>> groups;
  int64_t tokens = 0;
  for (size_t sentence : order) {
    if (groups.empty() || groups.back().size() == kGroupSentences || tokens >= kGroupTokens) {
      groups.emplace_back();
      tokens = 0;
    }
    groups.back().push_back(sentence);
    tokens += length(sentence);
  }
  return groups;
}

void gather(const WordBatch& batch, const std::vector<size_t>& sentences, Group& group) {
  group.words.clear();
  group.starts.assign(1, 0);
  for (size_t s : sentences) {
    group.words.insert(group.words.end(), batch.words.begin() + batch.offsets[s],
                       batch.words.begin() + batch.offsets[s + 1]);
    group.starts.push_back(static_cast<int32_t>(group.words.size()));
  }
}

}  // namespace

Network::Network(const Tensors& tensors, const Strings& lemma_endings)
    : embedding_(tensors),
      encoder_(tensors, embedding_.width()),
      tree_head_(tensors, encoder_.width()),
      tag_head_(tensors, encoder_.width(), lemma_endings) {}

void Network::analyse(const WordBatch& batch, const Analysis& out, int threads, const Poll& poll) const {
  const Kernels& kernels = dispatch<Kernels>();
  EmbeddedWords embedded;
  embedding_.embed(kernels, batch.cased, batch.lowered, embedded.embeddings);
  encoder_.prepare(kernels, batch.words, batch.cased.size(), embedded);
  const LemmaCandidates candidates = tag_head_.lemma_candidates(batch.spellings);
  const auto groups = plan_groups(batch.offsets);

  parallel_for<Workspace>(groups.size(), threads, poll, [&](size_t g, Workspace& work) {
    gather(batch, groups[g], work.group);
    const QuantisedRows& states = encoder_.encode(kernels, embedded, work.group, work.encoder);
    for (int i = 0; i < work.group.sentences(); ++i) {
      const Activations sentence = states.from(work.group.starts[i]);
      const int length = work.group.length(i);
      const size_t first = batch.offsets[groups[g][i]];
      const auto arcs = tree_head_.predict(kernels, sentence, length, out.heads + first, out.labels + first, work.tree);
      const auto tags = tag_head_.predict(kernels, sentence, batch.words.subspan(first, length), candidates,
                                          out.tags + first * task_sizes().size(), out.lemma_rules + first, work.tags);
      if (out.on_scores) out.on_scores(groups[g][i], arcs, tags);
    }
  });
}

}  // namespace hdcore
