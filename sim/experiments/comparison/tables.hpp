#pragma once

#include "sim/experiments/comparison/benchmark.hpp"
#include "sim/render/charts/text_table.hpp"

namespace riskway {

/// A row for each setting, or for each in each scenario.
TextTable benchmark_table(const Benchmark& benchmark, bool by_scenario);
/// Such a table for a page of print: each change goes below its figure, and each scenario above its settings.
TextTable narrow_table(const TextTable& wide);
/// The same with every digit, and with all intervals.
std::string benchmark_csv(const Benchmark& benchmark, bool by_scenario);

/// What is significantly worse than the baseline, a sentence at a time.
std::vector<std::string> verdicts_of(const Benchmark& benchmark);

}  // namespace riskway
