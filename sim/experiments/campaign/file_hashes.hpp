#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace riskway {

/// Of the contents of some files, by their paths.
using FileHashes = std::map<std::string, std::string>;

/// The path of this program itself, which holds the planners that were compiled in.
inline constexpr const char* own_program = "/proc/self/exe";

FileHashes hash_files(std::span<const std::filesystem::path> files);

/// Notices when one of those files no longer has its hash. It reads a file again only if its size or time has changed.
class FileWatch {
 public:
  explicit FileWatch(const FileHashes& hashes);

  /// "x has changed", or nothing.
  std::optional<std::string> change();
  /// The same for some of them.
  std::optional<std::string> change_in(std::span<const std::string> paths);

 private:
  struct Entry {
    std::string hash;
    std::optional<std::pair<std::uintmax_t, std::filesystem::file_time_type>> stamp{};
  };

  std::map<std::string, Entry> entries_;
};

}  // namespace riskway
