#pragma once

#include <sys/types.h>

#include <filesystem>

namespace riskway {

/// A window on a run's folder while the run writes it. It is a process of its own, so that it stays responsive, and
/// neither it nor the loss of its display can touch the run.
class LiveWindow {
 public:
  /// Opens none where there is no display or `CI` is set, and warns if the display is of no use.
  explicit LiveWindow(const std::filesystem::path& folder);
  LiveWindow(const LiveWindow&) = delete;
  LiveWindow& operator=(const LiveWindow&) = delete;
  /// Closes a window that is still open.
  ~LiveWindow();

  void wait_until_closed();

 private:
  pid_t process_ = -1;
};

}  // namespace riskway
