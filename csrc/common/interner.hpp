// Gives each distinct string a code, in order of first appearance.
#pragma once

#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>
#include <vector>

namespace hdcore {

class Interner {
 public:
  __attribute__((always_inline)) int32_t add(const char* text, size_t size) {
    const uint32_t hash = quick_hash(text, size);
    size_t at = hash & (slots_.size() - 1);
    for (; slots_[at].code >= 0; at = (at + 1) & (slots_.size() - 1)) {
      const int32_t code = slots_[at].code;
      if (slots_[at].hash == hash && starts_[code + 1] - starts_[code] == size + 1 &&
          is_same(data_.data() + starts_[code], text, size)) {
        return code;
      }
    }
    return insert({text, size}, hash, at);
  }
  int32_t add(std::string_view text) { return add(text.data(), text.size()); }

  size_t size() const { return starts_.size() - 1; }
  std::string_view operator[](size_t code) const {
    return {data_.data() + starts_[code], starts_[code + 1] - starts_[code] - 1};
  }
  // The strings in code order, each followed by a NUL byte.
  const std::string& data() const { return data_; }

 private:
  struct Slot {
    uint32_t hash = 0;
    int32_t code = -1;
  };

  template <class T>
  __attribute__((always_inline)) static uint64_t read(const char* bytes) {
    T value;
    std::memcpy(&value, bytes, sizeof value);
    return value;
  }

  // The last eight bytes, or all of a shorter text. The reads overlap, to avoid a loop of unpredictable length.
  __attribute__((always_inline)) static uint64_t tail(const char* text, size_t size) {
    if (size >= 8) return read<uint64_t>(text + size - 8);
    if (size >= 4) return read<uint32_t>(text) << 32 | read<uint32_t>(text + size - 4);
    if (size == 0) return 0;
    return read<uint8_t>(text) << 16 | read<uint8_t>(text + size / 2) << 8 | read<uint8_t>(text + size - 1);
  }

  __attribute__((always_inline)) static bool is_same(const char* a, const char* b, size_t size) {
    uint64_t difference = tail(a, size) ^ tail(b, size);
    for (size_t at = 0; at + 8 < size; at += 8) difference |= read<uint64_t>(a + at) ^ read<uint64_t>(b + at);
    return difference == 0;
  }

  // Eight bytes a step. Never stored, so it may differ between machines.
  __attribute__((always_inline)) static uint32_t quick_hash(const char* text, size_t size) {
    constexpr uint64_t kOdd = 0x9e3779b97f4a7c15ULL;
    uint64_t hash = size * kOdd;
    for (size_t at = 0; at + 8 < size; at += 8) {
      hash = (hash ^ read<uint64_t>(text + at)) * kOdd;
      hash ^= hash >> 32;
    }
    hash = (hash ^ tail(text, size)) * kOdd;
    return static_cast<uint32_t>(((hash ^ hash >> 32) * kOdd) >> 32);
  }

  __attribute__((noinline)) int32_t insert(std::string_view text, uint32_t hash, size_t slot) {
    const auto code = static_cast<int32_t>(size());
    data_.append(text).push_back('\0');
    starts_.push_back(data_.size());
    slots_[slot] = {hash, code};
    if (starts_.size() * 2 > slots_.size()) grow();
    return code;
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
