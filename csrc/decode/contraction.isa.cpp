// Chu-Liu-Edmonds by following paths and contracting each cycle as it closes (Tarjan 1977).
//
// Every node has a row: the best score of an arc into it from each word. Contracting merges rows and never columns,
// so all the work is on contiguous vectors. +inf marks the words inside a node; the maximum carries the marks along.
//
// For one root, a node takes the root only when no other arc is left (Gabow and Tarjan 1984). That is the same as
// lowering all root scores by a huge constant, but loses no precision.
#include "decode/contraction.hpp"

#include "kernels/simd.hpp"

namespace hdcore::HDCORE_ISA {
namespace {

template <class T>
class Contractor {
 public:
  Contractor(ScoreView<T> scores, Roots roots, T* rows, ContractionNode<T>* nodes)
      : scores_(scores),
        roots_(roots),
        rows_(rows),
        nodes_(nodes),
        size_(scores.size),
        width_((size_ + kLanes<T> - 1) / kLanes<T> * kLanes<T>),
        count_(size_) {}

  Decoded run(int32_t* heads) {
    if (!read_words()) return Decoded::bad_score;
    heads[0] = -1;
    if (greedy_tree(heads)) return Decoded::tree;
    if (!follow_paths()) return Decoded::no_tree;
    expand();
    for (int d = 1; d < size_; ++d) heads[d] = nodes_[d].head;
    return Decoded::tree;
  }

 private:
  using Node = ContractionNode<T>;
  using Index = IndexFor<T>;
  static constexpr T kInside = __builtin_inf(), kForbidden = -__builtin_inf();

  T* row(int node) const { return rows_ + static_cast<size_t>(node) * width_; }

  static Vector<T> outside(Vector<T> v) { return v == kInside ? broadcast(kForbidden) : v; }

  // Never reads past the end of the caller's row.
  static Vector<T> load_up_to(const T* from, int count) {
    if (count >= kLanes<T>) return load(from);
#if defined(__AVX512F__)
    if constexpr (sizeof(T) == 4) return _mm512_maskz_loadu_ps((1u << count) - 1, from);
    if constexpr (sizeof(T) == 8) return _mm512_maskz_loadu_pd((1u << count) - 1, from);
#elif defined(__AVX2__)
    if constexpr (sizeof(T) == 4) return _mm256_maskload_ps(from, (__m256i)(lane_numbers<Index>() < count));
    if constexpr (sizeof(T) == 8) return _mm256_maskload_pd(from, (__m256i)(lane_numbers<Index>() < count));
#else
    Vector<T> v{};
    for (int i = 0; i < count; ++i) v[i] = from[i];
    return v;
#endif
  }

  // False if a score is NaN or +inf.
  bool read_words() {
    Vector<Index> bad{};
    bool good_roots = true;
    nodes_[0] = {0, 0, 0, 0, 0, 0, -1};
    for (int d = 1; d < size_; ++d) {
      Maximum<T> best;
      for (int h = 0; h < width_; h += kLanes<T>) {
        const Vector<Index> column = lane_numbers<Index>() + h;
        const auto unused = (column == 0) | (column == d) | (column >= size_);
        const Vector<T> v = unused ? broadcast(kForbidden) : load_up_to(scores_.row(d) + h, size_ - h);
        bad = v < kInside ? bad : bad + 1;
        best.see(v, h);
        store(row(d) + h, column == d ? broadcast(kInside) : v);
      }
      good_roots &= scores_(d, 0) < kInside;
      nodes_[d] = {best.value(), scores_(d, 0), best.index(), d, 0, 0, 0};
    }
    return good_roots && largest_lane(bad)[0] == 0;
  }

  // A trained model's best heads mostly form a tree already.
  bool greedy_tree(int32_t* heads) {
    int roots = 0;
    for (int d = 1; d < size_; ++d) {
      if (nodes_[d].best == kForbidden && nodes_[d].from_root == kForbidden) return false;
      heads[d] = nodes_[d].from_root >= nodes_[d].best ? 0 : nodes_[d].head;
      roots += heads[d] == 0;
    }
    if (roots == 0 || (roots > 1 && roots_ == Roots::one)) return false;
    for (int d = 1; d < size_; ++d) {  // `member` is free on words, and marks the visits
      int v = d;
      for (; v != 0 && nodes_[v].member == 0; v = heads[v]) nodes_[v].member = d;
      if (nodes_[v].member == d) return false;
    }
    return true;
  }

  int outermost(int node) {
    while (nodes_[node].outer != node) node = nodes_[node].outer = nodes_[nodes_[node].outer].outer;
    return node;
  }

  // False if no tree is allowed.
  bool follow_paths() {
    int roots = 0;
    for (int walk = 1; walk < size_; ++walk) {
      for (int v = walk, previous = 0; nodes_[v].walk == 0;) {
        Node& node = nodes_[v];
        node.walk = walk;
        node.previous = previous;
        if (node.best == kForbidden || (roots_ == Roots::any && node.from_root >= node.best)) {
          if (node.from_root == kForbidden || (++roots > 1 && roots_ == Roots::one)) return false;
          node.head = 0;
          break;
        }
        const int next = outermost(node.head);
        if (nodes_[next].walk == walk) {
          previous = nodes_[next].previous;
          v = contract(v, next);
        } else {
          previous = v;
          v = next;
        }
      }
    }
    return true;
  }

  // Makes one node of the path from `first` to `last`. An arc into it scores what it gains over the arc it displaces.
  int contract(int last, int first) {
    const int cycle = count_++;
    nodes_[first].previous = 0;
    double from_root = kForbidden;
    for (int m = last; m != 0; m = nodes_[m].previous) {
      nodes_[m].outer = cycle;
      from_root = larger(from_root, nodes_[m].from_root - nodes_[m].best);
    }
    Maximum<T> best;
    for (int h = 0; h < width_; h += kLanes<T>) {
      Vector<T> merged = load(row(last) + h) - nodes_[last].best;
      for (int m = nodes_[last].previous; m != 0; m = nodes_[m].previous) {
        merged = larger(merged, load(row(m) + h) - nodes_[m].best);
      }
      store(row(cycle) + h, merged);
      best.see(outside(merged), h);
    }
    nodes_[cycle] = {best.value(), from_root, best.index(), cycle, 0, last, 0};
    return cycle;
  }

  // Outermost first, each cycle hands its head to the member that gains most by it; the others keep theirs.
  void expand() {
    for (int cycle = count_ - 1; cycle >= size_; --cycle) {
      const int head = nodes_[cycle].head;
      int entry = nodes_[cycle].member;
      double most = kForbidden;
      for (int m = entry; m != 0; m = nodes_[m].previous) {
        const double gain = head == 0 ? nodes_[m].from_root - nodes_[m].best : row(m)[head] - nodes_[m].best;
        entry = gain > most ? m : entry;
        most = larger(gain, most);
      }
      nodes_[entry].head = head;
    }
  }

  const ScoreView<T> scores_;
  const Roots roots_;
  T* const rows_;
  Node* const nodes_;
  const int size_, width_;
  int count_;
};

template <class T>
constexpr Contraction<T> kContraction{
    [](ScoreView<T> scores, Roots roots, int32_t* heads, T* rows, ContractionNode<T>* nodes) {
      return Contractor<T>(scores, roots, rows, nodes).run(heads);
    }};

}  // namespace
}  // namespace hdcore::HDCORE_ISA

namespace hdcore {

template <>
const Contraction<float>& table_for<Contraction<float>, kThisIsa>() {
  return HDCORE_ISA::kContraction<float>;
}

template <>
const Contraction<double>& table_for<Contraction<double>, kThisIsa>() {
  return HDCORE_ISA::kContraction<double>;
}

}  // namespace hdcore
