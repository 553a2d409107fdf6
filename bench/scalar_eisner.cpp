// The baseline for batched Eisner: the textbook algorithm with back pointers, one sentence at a time, any roots.
#include <cmath>
#include <vector>

namespace {

struct Cell {
  float score;
  int split;
};

// Indexed [head][other end].
std::vector<Cell> complete, incomplete;

void read_tree(int n, bool is_complete, int head, int end, int* heads) {
  if (head == end) return;
  const int split = (is_complete ? complete : incomplete)[head * n + end].split;
  if (is_complete) {
    read_tree(n, false, head, split, heads);
    read_tree(n, true, split, end, heads);
  } else {
    heads[end] = head;
    read_tree(n, true, head < end ? head : end, split, heads);
    read_tree(n, true, head < end ? end : head, split + 1, heads);
  }
}

void parse(const float* scores, int n, int* heads) {
  for (int width = 1; width < n; ++width) {
    for (int s = 0, t = width; t < n; ++s, ++t) {
      Cell inner{-INFINITY, s}, left = inner, right = inner;
      for (int r = s; r < t; ++r) {
        const float score = complete[s * n + r].score + complete[t * n + r + 1].score;
        if (score > inner.score) inner = {score, r};
      }
      incomplete[s * n + t] = {inner.score + scores[t * n + s], inner.split};
      incomplete[t * n + s] = {inner.score + scores[s * n + t], inner.split};
      for (int r = s; r < t; ++r) {
        const float to_left = incomplete[t * n + r].score + complete[r * n + s].score;
        const float to_right = incomplete[s * n + r + 1].score + complete[(r + 1) * n + t].score;
        if (to_left > left.score) left = {to_left, r};
        if (to_right > right.score) right = {to_right, r + 1};
      }
      complete[t * n + s] = left;
      complete[s * n + t] = right;
    }
  }
  heads[0] = -1;
  read_tree(n, true, 0, n - 1, heads);
}

}  // namespace

extern "C" void eisner(const float* scores, int sentences, int n, int* heads) {
  complete.assign(n * n, {0, 0});
  incomplete.assign(n * n, {0, 0});
  for (int s = 0; s < sentences; ++s) parse(scores + s * n * n, n, heads + s * n);
}
