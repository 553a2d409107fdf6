// Decisions that a cheap template all but settles, such as attaching a postposition. Skipping the classifiers for
// them saves about a third of the time.
#pragma once

#include <bit>
#include <map>

#include "common/tensors.hpp"
#include "transition/state.hpp"

namespace hdcore {

// Each is -1 if it is open.
struct Shortcut {
  int32_t move = -1, left_label = -1, right_label = -1;

  int label(Move arc) const { return arc == kLeftArc ? left_label : right_label; }
};

class Shortcuts {
 public:
  // Reads shortcut_keys [n] and shortcut_choices [n, 3].
  Shortcuts(const Tensors& tensors, int labels) {
    const int count = tensors.extent("shortcut_keys", 0);
    const auto keys = tensors.get<uint64_t>("shortcut_keys", {count});
    const auto choices = tensors.get<int32_t>("shortcut_choices", {count, 3});
    slots_.resize(std::bit_ceil(4 * keys.size() + 1));
    for (size_t i = 0; i < keys.size(); ++i) {
      const Shortcut shortcut{choices[3 * i], choices[3 * i + 1], choices[3 * i + 2]};
      require(shortcut.move < kMoves && shortcut.left_label < labels && shortcut.right_label < labels,
              "a shortcut is out of range");
      slots_[slot(keys[i])] = {keys[i], shortcut};
    }
  }

  // Earlier templates come first.
  Shortcut find(std::span<const uint64_t> keys) const {
    Shortcut result;
    for (uint64_t key : keys) {
      const Shortcut& found = slots_[slot(key)].second;
      if (result.move < 0) result.move = found.move;
      if (result.left_label < 0) result.left_label = found.left_label;
      if (result.right_label < 0) result.right_label = found.right_label;
    }
    return result;
  }

 private:
  size_t slot(uint64_t key) const {
    size_t at = key >> 32 & (slots_.size() - 1);
    while (slots_[at].first != key && slots_[at].first != 0) at = (at + 1) & (slots_.size() - 1);
    return at;
  }

  std::vector<std::pair<uint64_t, Shortcut>> slots_;  // open addressing; key 0 is empty
};

// How often each choice was right, for one key.
class ShortcutTally {
 public:
  void see_state(const std::array<bool, kMoves>& right) {
    ++states_;
    for (int move = 0; move < kMoves; ++move) moves_[move] += right[move];
  }
  void see_arc(Move arc, int label) { ++labels_[arc == kRightArc][label]; }

  Shortcut settled() const {
    Shortcut shortcut{-1, settled_label(labels_[0]), settled_label(labels_[1])};
    for (Move move : {kShift, kPass, kRightArc, kLeftArc}) {
      if (is_sure(moves_[move], states_)) shortcut.move = move;
    }
    return shortcut;
  }

 private:
  static bool is_sure(int right, int seen) { return seen >= 225 + int64_t{1500} * (seen - right); }

  static int settled_label(const std::map<int, int>& counts) {
    int seen = 0;
    for (const auto& [label, count] : counts) seen += count;
    for (const auto& [label, count] : counts) {
      if (is_sure(count, seen)) return label;
    }
    return -1;
  }

  int states_ = 0, moves_[kMoves] = {};
  std::map<int, int> labels_[2];
};

}  // namespace hdcore
