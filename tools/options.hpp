#pragma once

// Binds each subcommand's options to its arguments.

#include <CLI/CLI.hpp>

#include "tools/commands.hpp"

namespace riskway {

void add_scenario_options(CLI::App& command, ScenarioArguments& arguments);
void add_test_options(CLI::App& command, TestArguments& arguments);
void add_fit_options(CLI::App& command, FitArguments& arguments);
void add_risk_options(CLI::App& command, RiskArguments& arguments);
void add_paper_options(CLI::App& command, PaperArguments& arguments);
void add_demo_options(CLI::App& command, RunArguments& arguments);
void add_run_options(CLI::App& command, RunArguments& arguments);
void add_view_options(CLI::App& command, ViewArguments& arguments, const std::string& time_help);
void add_render_options(CLI::App& command, RenderArguments& arguments);
void add_sweep_options(CLI::App& command, SweepArguments& arguments);
void add_sweep_task_options(CLI::App& command, SweepArguments& arguments);
void add_compare_options(CLI::App& command, CompareArguments& arguments);
void add_falsify_options(CLI::App& command, FalsifyArguments& arguments);
void add_calibrate_plans_options(CLI::App& command, CalibrateArguments& arguments);
void add_calibrate_maps_options(CLI::App& command, CalibrateArguments& arguments);
void add_explain_options(CLI::App& command, ExplainArguments& arguments);

}  // namespace riskway
