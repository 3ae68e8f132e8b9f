#include "sim/base/output_file.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <cerrno>
#include <charconv>
#include <fstream>
#include <system_error>

#include "sim/base/input.hpp"

namespace riskway {

OutputError::OutputError(const std::filesystem::path& file, int error)
    : std::runtime_error(fmt::format("cannot write {}: {}", file.string(), std::generic_category().message(error))) {}

void make_folder(const std::filesystem::path& folder) {
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (error.value() == ENOSPC || error.value() == EDQUOT) throw OutputError(folder, error.value());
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

void check_replaceable(const std::filesystem::path& file, std::string_view opening, std::string_view maker) {
  if (is_replaceable(file, opening)) return;
  throw InputError(fmt::format("{} is not from {}, and would be lost; choose another place", file.string(), maker));
}

void write_file(const std::filesystem::path& file, std::string_view text) {
  write_file(file, [&](std::ostream& stream) { stream << text; });
}

void write_file(const std::filesystem::path& file, const std::function<void(std::ostream&)>& write) {
  std::error_code error;
  const std::filesystem::path target =
      std::filesystem::is_symlink(file, error) ? std::filesystem::weakly_canonical(file) : file;
  if (target.has_parent_path()) make_folder(target.parent_path());
  const std::filesystem::path draft = fmt::format("{}.{}.part", target.string(), getpid());
  std::ofstream stream(draft, std::ios::binary);
  write(stream);
  stream.close();
  error = stream ? std::error_code() : std::error_code(errno, std::generic_category());
  if (stream) std::filesystem::rename(draft, target, error);
  if (stream && !error) return;
  std::error_code ignored;
  std::filesystem::remove(draft, ignored);
  throw OutputError(file, error.value());
}

std::string csv_cell(std::string_view text) {
  double number = 0;
  const bool is_number = std::from_chars(text.begin(), text.end(), number).ptr == text.end();
  std::string safe = fmt::format("{}{}", !is_number && text.find_first_of("=+-@\t\r'") == 0 ? "'" : "", text);
  if (text.find_first_of(",\"\r\n") == std::string_view::npos) return safe;
  std::string quoted = "\"";
  for (const char letter : safe) quoted.append(letter == '"' ? 2 : 1, letter);
  return quoted + '"';
}

}  // namespace riskway
