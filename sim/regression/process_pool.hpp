#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace riskway {

struct Job {
  std::vector<std::string> command;  ///< the program's path and its arguments; no shell reads them
};

struct JobEnd {
  std::optional<int> status;  ///< nothing if the process did not exit by itself
  std::string how;            ///< in words, as in "was killed by signal 11 (Segmentation fault)"
  std::string out;
  std::string error;
  double seconds = 0;
};

/// Runs up to `parallel` jobs at a time, and calls `on_end` for each as it ends. A job that takes over `timeout`
/// seconds is killed. No process outlives the call. Throws std::system_error if none can be started.
void run_jobs(std::span<const Job> jobs, int parallel, double timeout,
              const std::function<void(std::size_t, const JobEnd&)>& on_end);

}  // namespace riskway
