#pragma once

#include <sys/resource.h>

namespace riskway {

/// Of the whole process so far, so run a benchmark alone to learn its own.
inline double peak_megabytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<double>(usage.ru_maxrss) * 1024 / 1e6;
}

}  // namespace riskway
