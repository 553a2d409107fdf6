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
    slots_.resize(std::bit_ceil(16 * keys.size() + 1));  // so sparse that a second probe is rare
    for (size_t i = 0; i < keys.size(); ++i) {
      const Shortcut shortcut{choices[3 * i], choices[3 * i + 1], choices[3 * i + 2]};
      require(shortcut.move < kMoves && shortcut.left_label < labels && shortcut.right_label < labels,
              "a shortcut is out of range");
      slots_[slot(keys[i])] = static_cast<uint32_t>(entries_.size());
      entries_.emplace_back(keys[i], shortcut);
    }
  }

  // For one site of keys[template][site]. Earlier templates come first.
  Shortcut find(std::span<const uint64_t> keys, size_t site, size_t sites) const {
    Shortcut result;
    for (size_t i = site; i < keys.size(); i += sites) {
      const Shortcut& found = entries_[slots_[slot(keys[i])]].second;
      fill(result.move, found.move);
      fill(result.left_label, found.left_label);
      fill(result.right_label, found.right_label);
    }
    return result;
  }

 private:
  // Neither this nor `slot` branches on whether a key was found, which is unpredictable.
  static void fill(int32_t& choice, int32_t found) { choice ^= (choice ^ found) & -(choice < 0); }

  size_t slot(uint64_t key) const {
    size_t at = key >> 32 & (slots_.size() - 1);
    while (std::min<uint64_t>(slots_[at], entries_[slots_[at]].first ^ key) != 0) at = (at + 1) & (slots_.size() - 1);
    return at;
  }

  std::vector<std::pair<uint64_t, Shortcut>> entries_{1};  // the first settles nothing, and marks an empty slot
  std::vector<uint32_t> slots_;                            // open addressing, into entries_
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
