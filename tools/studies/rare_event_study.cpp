// How often the intervals of `riskway estimate` hold a known probability: riskway_rare_event_study [RUNS [REPETITIONS]]

#include <fmt/format.h>

#include <algorithm>
#include <iostream>

#include "tools/studies/rare_problems.hpp"

int main(int count, char** words) try {
  using namespace riskway;
  const std::int64_t runs = count > 1 ? std::stoll(words[1]) : 4000;
  const int repetitions = count > 2 ? std::stoi(words[2]) : 100;
  fmt::print(
      "| Problem | Truth | Intervals that hold it | Only a bound | Upper over lower end: median | Largest "
      "|\n|---|---|---|---|---|---|\n");
  for (const double probability : {1e-3, 1e-4, 1e-5, 1e-6}) {
    for (const RareProblem& problem : rare_problems(probability)) {
      int held = 0;
      std::vector<double> ratios;
      for (int repetition = 0; repetition < repetitions; ++repetition) {
        const FailureProbability result = estimate_problem(problem, runs, repetition);
        held += static_cast<int>(result.estimate.lower <= problem.truth && problem.truth <= result.estimate.upper);
        if (result.why_no_value.empty()) ratios.push_back(result.estimate.upper / result.estimate.lower);
      }
      std::ranges::sort(ratios);
      fmt::print("| {} | {:.0e} | {} of {} | {} | {} |\n", problem.name, probability, held, repetitions,
                 repetitions - std::ssize(ratios),
                 ratios.empty() ? "|" : fmt::format("{:.2f} | {:.2f}", ratios[ratios.size() / 2], ratios.back()));
    }
  }
} catch (const std::exception& error) {
  std::cerr << "error: " << error.what() << '\n';
  return 2;
}
