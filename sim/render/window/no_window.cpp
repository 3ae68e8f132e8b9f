// Stands in for window.cpp where there is no SFML.

#include <stdexcept>

#include "sim/render/window/window.hpp"

namespace riskway::render {

std::optional<std::string> display_problem() { return "this riskway was built without SFML"; }

void show_window(RunLog& /*log*/, const View& /*view*/, bool /*is_paused*/) {
  throw std::logic_error("there is no window in this build");
}

}  // namespace riskway::render
