#pragma once

#include <sys/types.h>

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace riskway::test {

/// Whether the condition comes to hold. The wait is long enough for any busy machine.
bool eventually(const std::function<bool()>& condition);

/// A shell command in the background, which ends with this object at the latest.
class Process {
 public:
  Process(const std::filesystem::path& folder, const std::string& command);
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process() { stop(); }

  /// Waits for it. Nothing if it does not exit by itself.
  std::optional<int> exit_status();
  void stop();

 private:
  pid_t id_;
};

/// An X server of the test's own.
class Screen {
 public:
  explicit Screen(const std::filesystem::path& folder, const std::string& options = "");

  [[nodiscard]] const std::string& name() const { return name_; }
  /// Of the window that is on the screen; empty if there is none.
  [[nodiscard]] std::string title() const;
  /// Of that window, as rows of 0xRRGGBB.
  [[nodiscard]] std::vector<std::uint32_t> pixels() const;
  [[nodiscard]] unsigned long window() const;
  void stop() { server_.stop(); }

 private:
  Process server_;
  std::string name_;
};

}  // namespace riskway::test
