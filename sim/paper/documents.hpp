#pragma once

#include <string>
#include <string_view>

#include "sim/paper/study.hpp"

namespace riskway::paper {

inline constexpr std::string_view results_file = "results.json";
inline constexpr std::string_view report_file = "report.html";

/// How each document begins, by which an older one is told from a user's file.
inline constexpr std::string_view results_opening = "{\n \"kind\": \"riskway paper\"";
inline constexpr std::string_view report_opening = "<!DOCTYPE html>\n<!-- riskway paper";

std::string results_document(const Study& study);

/// One page that needs no other file and no script.
std::string report_document(const Study& study);

}  // namespace riskway::paper
