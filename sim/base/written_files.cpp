#include "sim/base/written_files.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <fstream>

#include "planner/base/random.hpp"
#include "sim/base/input.hpp"
#include "sim/base/output_file.hpp"

namespace riskway {
namespace {

constexpr std::size_t block_size = 1 << 20;

std::string hash_of_text(std::string_view text) {
  std::uint64_t hash = 0;
  for (std::size_t at = 0; at < text.size(); at += block_size)
    hash = random_stream(hash, text.substr(at, block_size), "")();
  return fmt::format("{:016x}", hash);
}

std::string line_start(const std::string& name, const std::string& hash) {
  return fmt::format("{} {} ", hash_of_text(name), hash);
}

}  // namespace

std::string hash_of_file(const std::filesystem::path& file) {
  std::ifstream stream(file, std::ios::binary);
  std::string block(block_size, '\0');
  std::uint64_t hash = 0;
  while (stream.read(block.data(), std::ssize(block)).gcount() > 0)
    hash = random_stream(hash, std::string_view(block).substr(0, stream.gcount()), "")();
  return fmt::format("{:016x}", hash);
}

WrittenFiles::WrittenFiles(std::filesystem::path folder) : folder_(std::move(folder)) {
  std::ifstream list(folder_ / list_name);
  for (std::string line; std::getline(list, line);) lines_.insert(line);
}

void WrittenFiles::check(const std::string& name, std::string_view source, std::optional<std::string_view> text) const {
  const std::filesystem::path file = folder_ / name;
  std::error_code ignored;
  if (!exists(symlink_status(file, ignored))) return;
  const std::string hash = is_regular_file(file, ignored) ? hash_of_file(file) : "";
  const std::string start = line_start(name, hash);
  if (lines_.contains(start + hash_of_text(source)) || (text && hash == hash_of_text(*text))) return;
  const auto next = lines_.lower_bound(start);
  throw InputError(fmt::format(
      "{} {}, and would be lost; move it away, or choose another place", file.string(),
      next != lines_.end() && next->starts_with(start) ? "was made from another file" : "is not as riskway wrote it"));
}

// The list only grows, so commands that share a folder, or are killed, lose nothing of it.
void WrittenFiles::write(const std::string& name, std::string_view text, std::string_view source) {
  check(name, source, text);
  make_folder(folder_);
  if (const auto [line, is_new] = lines_.insert(line_start(name, hash_of_text(text)) + hash_of_text(source)); is_new) {
    std::ofstream list(folder_ / list_name, std::ios::app);
    if (!(list << *line + "\n" << std::flush)) throw OutputError(folder_ / list_name, errno);
  }
  write_file(folder_ / name, text);
}

}  // namespace riskway
