#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <span>
#include <string>
#include <vector>

namespace riskway {

enum class Verdict : std::uint8_t {
  passed,
  failed,   ///< an expectation does not hold, or the run drifted from its baseline
  crashed,  ///< or hung
  invalid,  ///< the scenario was refused
};

struct CaseResult {
  std::filesystem::path file;
  std::filesystem::path folder;  ///< of the run
  Verdict verdict = Verdict::passed;
  std::vector<std::string> problems;
  std::vector<std::string> notes;
  std::string repeat;       ///< the shell command that repeats the run
  std::string repeat_test;  ///< likewise, with the comparison against the baseline
  double seconds = 0;

  // From the summary, if the run came to an end. The clearance is NaN without actors.
  std::string outcome;
  double time = 0;
  double min_clearance = 0;

  [[nodiscard]] bool has_run() const { return !outcome.empty(); }
};

struct SuiteOptions {
  std::filesystem::path program;       ///< the riskway program, which runs each case
  std::string program_name;            ///< what to call it in a repeating command
  std::vector<std::string> arguments;  ///< for each run
  std::filesystem::path out;           ///< gets a folder for each run
  int jobs = 1;
  double timeout = 300;  ///< s for one case
  std::string baseline{};
};

/// Runs each file in a process of its own. `on_result` gets the results in the files' order, and may amend them.
std::vector<CaseResult> run_suite(std::span<const std::filesystem::path> files, const SuiteOptions& options,
                                  const std::function<void(CaseResult&)>& on_result);

/// The results in JUnit's XML.
std::string junit_document(std::span<const CaseResult> results);

}  // namespace riskway
