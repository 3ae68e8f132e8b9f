#pragma once

#include <array>

#include "tools/cli/command.hpp"

namespace riskway {

void add_run_command(CLI::App& app, Runnable& chosen);
void add_check_command(CLI::App& app, Runnable& chosen);
void add_test_command(CLI::App& app, Runnable& chosen);
void add_view_command(CLI::App& app, Runnable& chosen);
void add_render_command(CLI::App& app, Runnable& chosen);
void add_report_command(CLI::App& app, Runnable& chosen);
void add_explain_command(CLI::App& app, Runnable& chosen);
void add_sweep_command(CLI::App& app, Runnable& chosen);
void add_compare_command(CLI::App& app, Runnable& chosen);
void add_falsify_command(CLI::App& app, Runnable& chosen);
void add_estimate_command(CLI::App& app, Runnable& chosen);
void add_calibrate_command(CLI::App& app, Runnable& chosen);
void add_episodes_command(CLI::App& app, Runnable& chosen);
void add_keys_command(CLI::App& app, Runnable& chosen);
void add_fit_command(CLI::App& app, Runnable& chosen);
void add_risk_command(CLI::App& app, Runnable& chosen);
void add_paper_command(CLI::App& app, Runnable& chosen);

/// In the order of the help.
inline constexpr std::array commands{
    add_run_command,      add_check_command,     add_test_command,     add_view_command,    add_render_command,
    add_report_command,   add_explain_command,   add_sweep_command,    add_compare_command, add_falsify_command,
    add_estimate_command, add_calibrate_command, add_episodes_command, add_keys_command,    add_fit_command,
    add_risk_command,     add_paper_command};

}  // namespace riskway
