#include "sim/experiments/campaign/file_hashes.hpp"

#include <fmt/format.h>

#include "sim/base/written_files.hpp"

namespace riskway {

FileHashes hash_files(std::span<const std::filesystem::path> files) {
  FileHashes hashes;
  for (const std::filesystem::path& file : files) {
    if (!hashes.contains(file)) hashes[file] = hash_of_file(file);
  }
  return hashes;
}

FileWatch::FileWatch(const FileHashes& hashes) {
  for (const auto& [path, hash] : hashes) entries_[path] = {hash};
}

std::optional<std::string> FileWatch::change() {
  std::vector<std::string> paths;
  paths.reserve(entries_.size());
  for (const auto& entry : entries_) paths.push_back(entry.first);
  return change_in(paths);
}

std::optional<std::string> FileWatch::change_in(std::span<const std::string> paths) {
  for (const std::string& path : paths) {
    Entry& entry = entries_[path];
    std::error_code gone;
    const std::pair stamp(std::filesystem::file_size(path, gone), std::filesystem::last_write_time(path, gone));
    if (entry.stamp == stamp) continue;
    if (hash_of_file(path) != entry.hash)
      return fmt::format("{} {}", path == own_program ? "the riskway program" : path, gone ? "is gone" : "has changed");
    entry.stamp = stamp;
  }
  return std::nullopt;
}

}  // namespace riskway
