#include "tests/sim/render/screen.hpp"

#include <sys/wait.h>
#include <unistd.h>

#include <chrono>
#include <csignal>
#include <memory>
#include <thread>

#include "tests/support/files.hpp"

// Last, for their macros.
#include <X11/Xlib.h>
#include <X11/Xutil.h>

namespace riskway::test {
namespace {

auto connect_to(const std::string& name) {
  XSetErrorHandler([](Display*, XErrorEvent*) { return 0; });  // a window may go between two requests
  std::unique_ptr<Display, int (*)(Display*)> display(XOpenDisplay(name.c_str()), &XCloseDisplay);
  if (!display) throw std::runtime_error("cannot connect to " + name);
  return display;
}

}  // namespace

bool eventually(const std::function<bool()>& condition) {
  for (int attempt = 0; attempt < 1200; ++attempt) {
    if (condition()) return true;
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
  }
  return false;
}

Process::Process(const std::filesystem::path& folder, const std::string& command) : id_(fork()) {
  if (id_ < 0) throw std::runtime_error("cannot start " + command);
  if (id_ > 0) return;
  if (chdir(folder.c_str()) == 0) execl("/bin/sh", "sh", "-c", ("exec " + command).c_str(), nullptr);
  _exit(127);
}

std::optional<int> Process::exit_status() {
  int status = 0;
  if (id_ <= 0 || !eventually([&] { return waitpid(id_, &status, WNOHANG) == id_; })) return std::nullopt;
  id_ = 0;
  return WIFEXITED(status) ? std::optional(WEXITSTATUS(status)) : std::nullopt;
}

void Process::stop() {
  if (id_ <= 0) return;
  kill(id_, SIGTERM);
  waitpid(id_, nullptr, 0);
  id_ = 0;
}

Screen::Screen(const std::filesystem::path& folder, const std::string& options)
    : server_(folder,
              "Xvfb -displayfd 1 -noreset -nolisten tcp -screen 0 1400x1200x24 " + options + " > display 2> xvfb") {
  if (!eventually([&] { return contents_of(folder / "display").ends_with('\n'); })) {
    throw std::runtime_error("Xvfb did not start: " + contents_of(folder / "xvfb"));
  }
  name_ = ':' + contents_of(folder / "display");
  name_.pop_back();
}

unsigned long Screen::window() const {
  const auto display = connect_to(name_);
  Window unused = 0;
  Window* children = nullptr;
  unsigned count = 0;
  XQueryTree(display.get(), DefaultRootWindow(display.get()), &unused, &unused, &children, &count);
  Window shown = 0;
  for (unsigned k = 0; k < count; ++k) {
    XWindowAttributes attributes{};
    XGetWindowAttributes(display.get(), children[k], &attributes);
    if (attributes.map_state == IsViewable) shown = children[k];
  }
  XFree(children);
  return shown;
}

std::string Screen::title() const {
  char* name = nullptr;
  XFetchName(connect_to(name_).get(), window(), &name);
  std::string title = name == nullptr ? "" : name;
  XFree(name);
  return title;
}

std::vector<std::uint32_t> Screen::pixels() const {
  const auto display = connect_to(name_);
  const Window shown = window();
  XWindowAttributes size{};
  XGetWindowAttributes(display.get(), shown, &size);
  XImage* image = XGetImage(display.get(), shown, 0, 0, size.width, size.height, AllPlanes, ZPixmap);
  if (image == nullptr) return {};
  std::vector<std::uint32_t> pixels;
  for (int y = 0; y < size.height; ++y) {
    for (int x = 0; x < size.width; ++x) pixels.push_back(XGetPixel(image, x, y) & 0xFFFFFFU);
  }
  XDestroyImage(image);
  return pixels;
}

}  // namespace riskway::test
