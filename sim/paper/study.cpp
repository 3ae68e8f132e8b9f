#include "sim/paper/study.hpp"

#include <fmt/format.h>

#include <atomic>
#include <chrono>
#include <future>
#include <mutex>
#include <stdexcept>

#include "sim/base/input.hpp"
#include "sim/base/output_file.hpp"
#include "sim/paper/documents.hpp"

namespace riskway::paper {
namespace {

constexpr std::array sample_counts{1'000, 10'000, 100'000};
constexpr int sampled_pmfs = 8;

struct StudyJob {
  std::string name;
  std::function<void()> run;
};

/// Each job fills its own part of `result`.
void add_case_jobs(CaseStudy& result, std::uint64_t seed, std::vector<StudyJob>& jobs) {
  const TestCase& test = result.test_case;
  const std::span pmf(&test.pmf, 1);
  jobs.push_back({test.name + ": knot search",
                  [&, pmf] { result.knots = search_knots(pmf, test.knots_x, test.knots_y, Edges::free); }});
  jobs.push_back({test.name + ": weight sweep", [&, pmf] { result.sweep = sweep_weights(pmf, test.fit_options()); }});
  result.automatic.resize(sample_counts.size());
  // On coarse knots the best is never to smooth, which would be no test.
  const FitOptions finest{.knots = {test.knots_x.back(), test.knots_y.back()}, .edges = Edges::free};
  for (std::size_t k = 0; k < sample_counts.size(); ++k) {
    const auto run = [&, k, seed, finest] {
      result.automatic[k] = try_auto_weights(test.pmf, finest, sample_counts[k], sampled_pmfs, seed);
    };
    jobs.push_back({fmt::format("{}: automatic weights on {} samples", test.name, sample_counts[k]), run});
  }
}

void run_on_two_threads(const std::vector<StudyJob>& jobs, const std::function<void(std::string_view)>& on_progress) {
  std::atomic<std::size_t> next = 0;
  std::mutex reporting;
  std::size_t done = 0;
  const auto work = [&] {
    for (std::size_t k = next++; k < jobs.size(); k = next++) {
      jobs[k].run();
      const std::scoped_lock lock(reporting);
      if (on_progress) on_progress(fmt::format("[{}/{}] {}", ++done, jobs.size(), jobs[k].name));
    }
  };
  std::future<void> second = std::async(std::launch::async, work);
  work();
  second.get();
}

}  // namespace

const FitTrial& CaseStudy::chosen(WeightSet set) const {
  return sweep.trials.at(std::array{sweep.min_mse(), sweep.balanced, sweep.min_tv()}[set]);
}

const FitTrial& CaseStudy::trial(const FitWeights& weights) const {
  for (const FitTrial& candidate : sweep.trials) {
    if (candidate.options.weights == weights) return candidate;
  }
  throw std::out_of_range("the sweep has no trial with these weights");
}

Study run_study(const Occupancy& car, const std::vector<TestCase>& cases, const StudyOptions& options) {
  if (options.starts < 1) throw std::invalid_argument("the study needs at least one start");
  const auto began = std::chrono::steady_clock::now();
  Study study;
  study.seed = options.seed;
  for (const TestCase& test : cases) study.cases.push_back({test, {}, {}, {}});

  // IPOPT solves one problem at a time, so its part is one job, and the longest.
  std::vector<StudyJob> jobs{
      {"optimal control problems", [&] { study.ocp = run_ocp_study(car, options.starts, options.seed); }}};
  for (CaseStudy& result : study.cases) add_case_jobs(result, options.seed, jobs);
  run_on_two_threads(jobs, options.on_progress);
  study.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
  return study;
}

void prepare_study_folder(const std::filesystem::path& folder) {
  make_folder(folder);
  for (const auto& [name, opening] : {std::pair{results_file, results_opening}, {report_file, report_opening}}) {
    if (is_replaceable(folder / name, opening)) continue;
    throw InputError(
        fmt::format("{} is not from a study, and would be lost; choose another folder", (folder / name).string()));
  }
}

void write_study(const std::filesystem::path& folder, const Study& study) {
  prepare_study_folder(folder);
  write_file(folder / results_file, results_document(study));
  write_file(folder / report_file, report_document(study));
}

}  // namespace riskway::paper
