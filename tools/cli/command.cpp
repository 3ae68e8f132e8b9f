#include "tools/cli/command.hpp"

#include <filesystem>

namespace riskway {

std::string& program_name() {
  static std::string name = "riskway";
  return name;
}

std::string program_path() {
  std::error_code no_proc;
  const std::filesystem::path self = std::filesystem::read_symlink("/proc/self/exe", no_proc);
  return no_proc ? program_name() : self.string();
}

}  // namespace riskway
