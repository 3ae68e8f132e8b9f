#include "sim/log/output_file.hpp"

#include <fmt/format.h>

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
  std::ofstream stream(file, std::ios::binary);
  if (!(stream << text << std::flush)) {
    throw std::runtime_error(fmt::format("cannot write {}: {}", file.string(), std::generic_category().message(errno)));
  }
}

}  // namespace riskway
