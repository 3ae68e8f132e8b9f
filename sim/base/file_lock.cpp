#include "sim/base/file_lock.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>

#include <array>
#include <cerrno>

namespace riskway {

FileLock::FileLock(const std::filesystem::path& path, Mode mode) {
  constexpr std::array operations{LOCK_EX, LOCK_EX | LOCK_NB, LOCK_SH};
  // Whoever held it may have replaced the file.
  for (bool is_replaced = true; is_replaced;) {
    descriptor_ = Descriptor(open(path.c_str(), O_RDONLY | O_CLOEXEC));
    if (flock(descriptor_.number(), operations.at(static_cast<std::size_t>(mode))) != 0) {
      is_held_ = errno != EWOULDBLOCK;
      return;
    }
    struct stat locked{};
    struct stat named{};
    is_replaced =
        fstat(descriptor_.number(), &locked) == 0 && stat(path.c_str(), &named) == 0 && locked.st_ino != named.st_ino;
  }
}

// A forked worker may still have a copy of the descriptor.
FileLock::~FileLock() { flock(descriptor_.number(), LOCK_UN); }

}  // namespace riskway
