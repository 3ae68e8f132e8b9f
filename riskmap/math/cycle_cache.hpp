#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <unordered_map>
#include <utility>

namespace riskway {

/// Values that depend on their key alone, kept from cycle to cycle. Any number of threads may call `find` while none
/// changes the cache.
template <std::size_t Size, class Value>
class CycleCache {
 public:
  using Key = std::array<double, Size>;

  /// Null if there is none. A value stays where it is until the next cycle.
  [[nodiscard]] const Value* find(const Key& key) const {
    const auto found = entries_.find(key);
    if (found == entries_.end()) return nullptr;
    const std::atomic_ref used(found->second.last_used);
    if (used.load(std::memory_order_relaxed) != cycle_) used.store(cycle_, std::memory_order_relaxed);
    return &found->second.value;
  }

  /// Keeps the value that it has for the key, if it has one.
  Value& insert(const Key& key, Value&& value) {
    return entries_.try_emplace(key, std::move(value), cycle_).first->second.value;
  }

  /// Takes over those of `other`'s values that it lacks, which stay where they are.
  void merge(CycleCache& other) {
    for (auto& [key, entry] : other.entries_) entry.last_used = cycle_;
    entries_.merge(other.entries_);
    other.entries_.clear();
  }

  /// Past `capacity` values, it forgets those that the last two cycles did not use.
  void begin_cycle(std::size_t capacity) {
    if (entries_.size() > std::max(capacity, 2 * kept_)) {
      std::erase_if(entries_, [&](const auto& entry) { return entry.second.last_used + 1 < cycle_; });
      kept_ = entries_.size();
    }
    ++cycle_;
  }

  [[nodiscard]] std::size_t size() const { return entries_.size(); }

 private:
  struct Entry {
    Entry(Value made, std::uint64_t cycle) : value(std::move(made)), last_used(cycle) {}
    Value value;
    mutable std::uint64_t last_used;
  };

  // By their bits, so that a NaN finds itself.
  using Words = std::array<std::uint64_t, Size>;
  struct Hash {
    std::size_t operator()(const Key& key) const {
      std::uint64_t hash = 0;
      for (const std::uint64_t word : std::bit_cast<Words>(key))
        hash = (std::rotl(hash, 23) ^ std::rotl(word, 20)) * 0x9e3779b97f4a7c15;
      return hash;
    }
  };
  struct Equal {
    bool operator()(const Key& a, const Key& b) const { return std::bit_cast<Words>(a) == std::bit_cast<Words>(b); }
  };

  std::unordered_map<Key, Entry, Hash, Equal> entries_;
  std::uint64_t cycle_ = 0;
  std::size_t kept_ = 0;  // when it last forgot some
};

}  // namespace riskway
