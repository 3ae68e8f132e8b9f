#pragma once

#include <cstdint>
#include <filesystem>

#include "sim/base/descriptor.hpp"

namespace riskway {

/// An advisory lock on a file or folder, which ends with this object or with the process. On a file system without
/// locks, and for a path that cannot be opened, it counts as held.
class FileLock {
 public:
  enum class Mode : std::uint8_t {
    wait,  ///< until no other holds it
    if_free,
    shared,  ///< with others of this mode; it waits for any other
  };

  FileLock(const std::filesystem::path& path, Mode mode);
  FileLock(FileLock&&) noexcept = default;
  FileLock& operator=(FileLock&&) noexcept = default;
  ~FileLock();

  [[nodiscard]] bool is_held() const { return is_held_; }

 private:
  Descriptor descriptor_;
  bool is_held_ = true;
};

}  // namespace riskway
