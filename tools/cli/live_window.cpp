#include "tools/cli/live_window.hpp"

#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstdlib>

#include "sim/render/window/window.hpp"
#include "tools/cli/command.hpp"

namespace riskway {

LiveWindow::LiveWindow(const std::filesystem::path& folder) {
  const char* display = std::getenv("DISPLAY");
  if (display == nullptr || *display == '\0' || std::getenv("CI") != nullptr) return;
  if (const auto problem = render::display_problem()) {
    print_warnings({"going on without a window, as " + *problem});
    return;
  }
  const std::string path = std::filesystem::absolute(folder);
  process_ = fork();
  if (process_ != 0) return;
  execl("/proc/self/exe", "riskway", "view", path.c_str(), nullptr);
  print_warnings({"going on without a window, as riskway cannot start itself"});
  _exit(static_cast<int>(ExitStatus::other_failure));
}

LiveWindow::~LiveWindow() {
  if (process_ <= 0) return;
  kill(process_, SIGKILL);
  waitpid(process_, nullptr, 0);
}

void LiveWindow::wait_until_closed() {
  if (process_ > 0 && waitpid(process_, nullptr, WNOHANG) == 0) {
    std::cout.flush();
    std::cerr << "Close the window, or press Q in it, to finish.\n";
    waitpid(process_, nullptr, 0);
  }
  process_ = -1;
}

}  // namespace riskway
