// Gives each distinct string a code, in order of first appearance.
#pragma once

#include <cstdint>
#include <cstring>
#include <string>
#include <vector>

namespace hdcore {

class Interner {
 public:
  int32_t add(const char* text, size_t size) {
    const uint32_t hash = quick_hash(text, size);
    size_t at = hash & (slots_.size() - 1);
    for (; slots_[at].code >= 0; at = (at + 1) & (slots_.size() - 1)) {
      const int32_t code = slots_[at].code;
      if (slots_[at].hash == hash && starts_[code + 1] - starts_[code] == size + 1 &&
          std::memcmp(data_.data() + starts_[code], text, size) == 0) {
        return code;
      }
    }
    const auto code = static_cast<int32_t>(starts_.size() - 1);
    data_.append(text, size).push_back('\0');
    starts_.push_back(data_.size());
    slots_[at] = {hash, code};
    if (starts_.size() * 2 > slots_.size()) grow();
    return code;
  }

  // The strings in code order, each followed by a NUL byte.
  const std::string& data() const { return data_; }

 private:
  struct Slot {
    uint32_t hash = 0;
    int32_t code = -1;
  };

  // Eight bytes a step. Never stored, so it may differ between machines.
  static uint32_t quick_hash(const char* text, size_t size) {
    constexpr uint64_t kOdd = 0x9e3779b97f4a7c15ULL;
    uint64_t hash = size, word = 0;
    for (; size >= 8; text += 8, size -= 8) {
      std::memcpy(&word, text, 8);
      hash = (hash ^ word) * kOdd;
      hash ^= hash >> 32;
    }
    for (word = 0; size > 0; --size) word = word << 8 | static_cast<unsigned char>(*text++);
    hash = (hash ^ word) * kOdd;
    return static_cast<uint32_t>(((hash ^ hash >> 32) * kOdd) >> 32);
  }

  void grow() {
    std::vector<Slot> larger(slots_.size() * 4);
    for (const Slot& slot : slots_) {
      if (slot.code < 0) continue;
      size_t at = slot.hash & (larger.size() - 1);
      while (larger[at].code >= 0) at = (at + 1) & (larger.size() - 1);
      larger[at] = slot;
    }
    slots_.swap(larger);
  }

  std::string data_;
  std::vector<size_t> starts_{0};
  std::vector<Slot> slots_ = std::vector<Slot>(64);
};

}  // namespace hdcore
