#include "neural/network.hpp"

namespace hdcore {
namespace {

constexpr size_t kRunTokens = 3 * kStrip;  // the tree head's floats for this many stay in the second-level cache
// For a call this small, making a workspace would take much of the time, and one that is kept stays small.
constexpr size_t kFewTokens = 64;

struct Workspace {
  std::vector<int64_t> tokens;
  std::vector<char> is_mark;
  StripBuffer states;
  EncoderWorkspace encoder;
  TreeWorkspace tree;
  TagWorkspace tags;
};

// The first few of `members`, and at least one. `tokens` becomes theirs.
std::span<const Group::Member> next_run(std::span<const Group::Member> members, std::vector<int64_t>& tokens) {
  size_t count = 0;
  for (tokens.clear(); count < members.size(); ++count) {
    if (count > 0 && tokens.size() + members[count].length > kRunTokens) break;
    for (int w = 0; w < members[count].length; ++w) tokens.push_back(members[count].first_token + w);
  }
  return members.first(count);
}

}  // namespace

Network::Network(const Tensors& tensors, const Strings& lemma_endings)
    : embedding_(tensors),
      encoder_(tensors, embedding_.width()),
      tree_head_(tensors, encoder_.width()),
      tag_head_(tensors, encoder_.width(), lemma_endings) {}

void Network::analyse(const WordBatch& batch, const Analysis& out, int threads, const Poll& poll) const {
  const Kernels& kernels = dispatch<Kernels>();
  const WordVectors vectors = embedding_.embed(kernels, batch.cased, batch.lowered);
  const LemmaCandidates candidates = tag_head_.lemma_candidates(batch.spellings);
  const std::vector<Group> groups = plan_groups(batch.offsets);
  const int width = encoder_.width();

  const auto analyse_group = [&](size_t g, Workspace& work) {
    const uint8_t* state = encoder_.encode(kernels, vectors, batch.words, groups[g], work.encoder);
    for (std::span<const Group::Member> left = groups[g].members; !left.empty();) {
      const auto run = next_run(left, work.tokens);
      left = left.subspan(run.size());
      tree_head_.begin(work.tokens.size(), work.tree);
      for (size_t first = 0; first < work.tokens.size(); first += kStrip) {
        const int count = std::min<int>(kStrip, work.tokens.size() - first);
        uint8_t* codes = work.states.codes(width);
        put_tokens([&](int lane) { return state + std::min(lane, count - 1) * width; }, count, width, codes);
        state += count * width;
        const Strip states = work.states.with_step(encoder_.step(), count);
        tree_head_.see(kernels, states, first, work.tree);
        tag_head_.predict(kernels, states, &work.tokens[first], batch.words, candidates, out, work.tags);
      }
      work.is_mark.clear();
      for (int64_t token : work.tokens)
        work.is_mark.push_back(!batch.is_mark.empty() && batch.is_mark[batch.words[token]]);
      tree_head_.predict(kernels, run, work.tokens, work.is_mark, out, work.tree);
    }
  };
  if (batch.words.size() > kFewTokens) return parallel_for<Workspace>(groups.size(), threads, poll, analyse_group);
  thread_local Workspace kept;
  for (size_t g = 0; g < groups.size(); ++g) analyse_group(g, kept);
}

}  // namespace hdcore
