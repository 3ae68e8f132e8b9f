#pragma once

#include <optional>
#include <string>

#include "sim/log/run_log.hpp"

namespace riskway::render {

struct View;

/// Why no window can be opened, if none can. SFML would abort instead, so this tries in a process of its own, which
/// must be forked before any thread is started.
std::optional<std::string> display_problem();

/// Plays the run in a window until that is closed. It follows a log that is still being written.
void show_window(RunLog& log, const View& view, bool is_paused);

}  // namespace riskway::render
