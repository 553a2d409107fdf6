#include "transition/state.hpp"

#include <algorithm>

namespace hdcore {

void State::reset(System system, int words) {
  system_ = system;
  tree_.reset(words);
  left_.assign(1, 0);
  depth_ = next_ = 1;
}

bool State::is_legal(Move move) const {
  if (is_final()) return false;
  if (move == kShift) return true;
  if (depth_ == 0) return false;
  const int s = stack(0), b = next_;
  const bool may_cross = system_ == System::covington;
  switch (move) {
    case kLeftArc:
      return s != 0 && !tree_.has_head(s) && !(may_cross && tree_.descends(b, s));
    case kRightArc:
      return !tree_.has_head(b) && !(may_cross && tree_.descends(s, b));
    default:
      return may_cross || tree_.has_head(s);
  }
}

void State::apply(Move move) {
  if (move == kLeftArc) tree_.attach(next_, stack(0));
  if (move == kRightArc) tree_.attach(stack(0), next_);
  const bool pushes = move == kShift || (move == kRightArc && system_ != System::covington);
  if (!pushes) --depth_;
  const bool keeps_passed =
      system_ == System::covington || (system_ == System::covington_projective && (move == kShift || move == kPass));
  if (!keeps_passed) left_.resize(depth_);
  if (pushes) {
    left_.push_back(next_++);
    depth_ = static_cast<int>(left_.size());
  }
}

int State::open_arcs_to_stack(Gold gold, int skipped) const {
  int arcs = 0;
  for (int i = skipped; i < depth_; ++i) {
    const int word = stack(i);
    arcs += gold[next_] == word && !tree_.has_head(next_);
    arcs += word != 0 && gold[word] == next_ && !tree_.has_head(word);
  }
  return arcs;
}

Move State::static_oracle(Gold gold) const {
  if (is_legal(kLeftArc) && gold[stack(0)] == next_) return kLeftArc;
  if (is_legal(kRightArc) && gold[next_] == stack(0)) return kRightArc;
  return is_legal(kPass) && open_arcs_to_stack(gold, 1) > 0 ? kPass : kShift;
}

std::array<int, kMoves> State::costs(Gold gold) const {
  std::array<int, kMoves> cost{open_arcs_to_stack(gold, 0), 0, 0, 0};
  if (depth_ == 0) return cost;
  const int s = stack(0), b = next_, below = open_arcs_to_stack(gold, 1);
  const bool s_loses_head = s != 0 && gold[s] > b, b_loses_head = gold[b] > b;
  if (system_ == System::covington) {
    const bool left = is_legal(kLeftArc) && gold[s] == b, right = is_legal(kRightArc) && gold[b] == s;
    cost[kPass] = left + right;
    cost[kLeftArc] = s_loses_head + right;
    cost[kRightArc] = b_loses_head + (gold[b] < s) + left;
    return cost;
  }
  const auto dependents = static_cast<int>(std::count(gold.begin() + b, gold.end(), s));
  cost[kPass] = system_ == System::arc_eager ? dependents : gold[b] == s;
  cost[kLeftArc] = dependents + s_loses_head;
  cost[kRightArc] = below + b_loses_head + (s != 0 && gold[s] == b && !tree_.has_head(s));
  return cost;
}

}  // namespace hdcore
