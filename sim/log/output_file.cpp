#include "sim/log/output_file.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <cerrno>
#include <fstream>
#include <system_error>

#include "sim/scenario/input.hpp"

namespace riskway {

void make_folder(const std::filesystem::path& folder) {
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (error) throw InputError(fmt::format("cannot make the folder '{}': {}", folder.string(), error.message()));
}

bool is_replaceable(const std::filesystem::path& file, std::string_view opening) {
  std::error_code ignored;
  if (!std::filesystem::exists(std::filesystem::symlink_status(file, ignored))) return true;
  if (!std::filesystem::is_regular_file(file, ignored)) return false;
  std::ifstream stream(file, std::ios::binary);
  if (!stream) return false;
  std::string start(opening.size(), '\0');
  start.resize(stream.read(start.data(), std::ssize(start)).gcount());
  return opening.starts_with(start);
}

void write_file(const std::filesystem::path& file, std::string_view text) {
  std::error_code error;
  const std::filesystem::path target =
      std::filesystem::is_symlink(file, error) ? std::filesystem::weakly_canonical(file) : file;
  if (target.has_parent_path()) make_folder(target.parent_path());
  const std::filesystem::path draft = fmt::format("{}.{}.part", target.string(), getpid());
  std::ofstream stream(draft, std::ios::binary);
  stream << text;
  stream.close();
  error = stream ? std::error_code() : std::error_code(errno, std::generic_category());
  if (stream) std::filesystem::rename(draft, target, error);
  if (stream && !error) return;
  std::error_code ignored;
  std::filesystem::remove(draft, ignored);
  throw std::runtime_error(fmt::format("cannot write {}: {}", file.string(), error.message()));
}

}  // namespace riskway
