#include "tools/cli/progress_bar.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <iostream>

namespace riskway {

ProgressBar::ProgressBar(const Scenario& scenario)
    : on_terminal_(isatty(STDERR_FILENO) != 0),
      duration_(scenario.duration),
      goal_(scenario.openscenario ? std::nullopt : std::optional(scenario.task.goal)) {}

void ProgressBar::show(const Observation& state) {
  constexpr int width = 24;
  const auto now = std::chrono::steady_clock::now();
  if (!on_terminal_ || now < next_drawing_) return;
  next_drawing_ = now + std::chrono::milliseconds(50);
  const auto filled = static_cast<std::size_t>(width * state.time / duration_);
  std::string to_go;
  if (goal_)
    to_go = fmt::format(", {:.0f} m to go",
                        std::max(0.0, (goal_->position - state.ego.pose.position).norm() - goal_->radius));
  std::cerr << fmt::format("\r[{:<{}}] {:.1f} of {:g} s, {:.1f} m/s{}\x1b[K", std::string(filled, '='), width,
                           state.time, duration_, state.ego.speed, to_go);
}

void ProgressBar::clear() const {
  if (on_terminal_) std::cerr << "\r\x1b[K";
}

RunCounter::RunCounter(std::int64_t total) : on_terminal_(isatty(STDERR_FILENO) != 0), total_(total) {}

void RunCounter::show(std::int64_t done) {
  constexpr int width = 24;
  const double elapsed = std::chrono::duration<double>(std::chrono::steady_clock::now() - began_).count();
  if (done <= 0 || elapsed < last_drawing_ + (on_terminal_ ? 0.2 : 30)) return;
  last_drawing_ = elapsed;
  const double share = std::min(1.0, static_cast<double>(done) / static_cast<double>(total_));
  const auto left = static_cast<std::int64_t>(elapsed / share - elapsed);
  std::cerr << fmt::format("{}[{:<{}}] {} of {} runs, {}:{:02}:{:02} left{}", on_terminal_ ? "\r" : "",
                           std::string(static_cast<std::size_t>(width * share), '='), width, done, total_, left / 3600,
                           left / 60 % 60, left % 60, on_terminal_ ? "\x1b[K" : "\n");
}

void RunCounter::clear() const {
  if (on_terminal_) std::cerr << "\r\x1b[K";
}

}  // namespace riskway
