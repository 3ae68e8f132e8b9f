#include "sim/experiments/campaign/file_hashes.hpp"

#include <fmt/format.h>

#include <fstream>

#include "sim/base/random.hpp"

namespace riskway {
namespace {

std::string hash_of(const std::filesystem::path& file) {
  std::ifstream stream(file, std::ios::binary);
  std::string block(1 << 20, '\0');
  std::uint64_t hash = 0;
  while (stream.read(block.data(), std::ssize(block)).gcount() > 0) {
    hash = random_stream(hash, std::string_view(block).substr(0, stream.gcount()), "")();
  }
  return fmt::format("{:016x}", hash);
}

}  // namespace

FileHashes hash_files(std::span<const std::filesystem::path> files) {
  FileHashes hashes;
  for (const std::filesystem::path& file : files) {
    if (!hashes.contains(file)) hashes[file] = hash_of(file);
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
    if (hash_of(path) != entry.hash)
      return fmt::format("{} {}", path == own_program ? "the riskway program" : path, gone ? "is gone" : "has changed");
    entry.stamp = stamp;
  }
  return std::nullopt;
}

}  // namespace riskway
