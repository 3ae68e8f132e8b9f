#pragma once

#include <filesystem>

#include "sim/log/run_log.hpp"
#include "sim/render/canvas/canvas.hpp"

namespace riskway::render {

/// Writes one HTML file that needs nothing else. Throws InputError if the file is there and is not such a report.
void write_report(RunLog& log, const std::filesystem::path& file);

/// The picture as a data URL.
std::string webp_address(Image image);

}  // namespace riskway::render
