#include "sim/experiments/regression/suite.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <set>
#include <sstream>

#include "sim/base/input.hpp"
#include "sim/base/json.hpp"
#include "sim/external/command_line.hpp"
#include "sim/external/process_pool.hpp"

namespace riskway {
namespace {

namespace fs = std::filesystem;

void take_end(const JobEnd& end, CaseResult& result) {
  result.seconds = end.seconds;
  const Json summary = Json::parse(end.out, nullptr, false);
  const bool has_summary = end.status.value_or(2) <= 1 && summary.is_object();
  if (has_summary) {
    result.outcome = summary.at("outcome");
    result.time = summary.at("time");
    const Json& clearance = summary.at("min_clearance");
    result.min_clearance = clearance.is_null() ? std::numeric_limits<double>::quiet_NaN() : clearance.get<double>();
    result.problems = summary.at("unmet");
    result.verdict = result.problems.empty() ? Verdict::passed : Verdict::failed;
  } else {
    result.verdict = end.status == 2 ? Verdict::invalid : Verdict::crashed;
    if (result.verdict == Verdict::crashed) result.problems.push_back("the run " + end.how);
  }
  std::istringstream lines(end.error);
  for (std::string line; std::getline(lines, line);) (has_summary ? result.notes : result.problems).push_back(line);
}

}  // namespace

std::vector<CaseResult> run_suite(std::span<const fs::path> files, const SuiteOptions& options,
                                  const std::function<void(CaseResult&)>& on_result) {
  std::vector<CaseResult> results(files.size());
  std::vector<Job> jobs;
  std::set<std::string> folders;
  for (std::size_t k = 0; k < files.size(); ++k) {
    std::string name = files[k].stem().string();
    for (int copy = 2; !folders.insert(name).second; ++copy)
      name = fmt::format("{}-{}", files[k].stem().string(), copy);
    CaseResult& result = results[k];
    result.file = files[k];
    result.folder = options.out / name;
    std::vector<std::string> words{options.program_name, "run", files[k].string()};
    words.insert(words.end(), options.arguments.begin(), options.arguments.end());
    result.repeat = shell_command(words);
    words[1] = "test";
    result.repeat_test = shell_command(words) + " --baseline " + shell_word(options.baseline);
    words[1] = "run";
    words.front() = options.program;
    words.insert(words.end(), {"--json", "--out", result.folder.string()});
    jobs.push_back({words});
  }
  std::vector<bool> has_ended(files.size());
  std::size_t reported = 0;
  run_jobs(jobs, options.jobs, options.timeout, [&](std::size_t k, const JobEnd& end) {
    take_end(end, results[k]);
    has_ended[k] = true;
    for (; reported < results.size() && has_ended[reported]; ++reported) on_result(results[reported]);
  });
  return results;
}

}  // namespace riskway
