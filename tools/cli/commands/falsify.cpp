#include <fmt/format.h>

#include "riskmap/vector_target.hpp"
#include "sim/base/json.hpp"
#include "sim/base/written_files.hpp"
#include "sim/experiments/falsification/falsify.hpp"
#include "sim/experiments/falsification/shrink.hpp"
#include "sim/external/command_line.hpp"
#include "sim/external/programs.hpp"
#include "sim/formats/variation_file.hpp"
#include "tools/cli/commands/commands.hpp"
#include "tools/cli/options.hpp"
#include "tools/cli/progress_bar.hpp"

namespace riskway {
namespace {

/// Those that are written, and the people of the crowds.
std::size_t actors_in(const ScenarioText& text) {
  std::size_t count = text.entries("actor").size();
  if (!text.has("crowd")) return count;
  for (const Crowd& crowd : text.read().crowds) count += crowd.count;
  return count;
}

struct FalsifyArguments {
  RunArguments run;
  WorkerArguments workers;
  std::int64_t runs = 500;
  std::string method = "cross-entropy";
  std::uint32_t search_seed = 1;
  bool keeps_all = false;
};

void add_falsify_options(CLI::App& command, FalsifyArguments& arguments) {
  add_number(command, "--runs", arguments.runs, 1, 1e9, "Give up after this many")->capture_default_str();
  command.add_option("--out", arguments.run.out, "Gets the failing scenario (default: runs/NAME_falsified.toml)")
      ->type_name("FILE");
  add_choice(command, "--method", arguments.method, "Of the search", {"cross-entropy", "random"});
  command.add_option("--search-seed", arguments.search_seed, "Of the search's draws")
      ->type_name("N")
      ->capture_default_str();
  command.add_flag("--no-shrink", arguments.keeps_all, "Write the failure as it was found");
  add_file_option(command, arguments.run.scenario);
  add_many_run_options(command, arguments.run, arguments.workers, "Of every run (default: the scenario's)");
}

ExitStatus falsify_command(const FalsifyArguments& arguments) {
  constexpr std::string_view opening = "# Found by riskway falsify";
  const ScenarioArguments& source = arguments.run.scenario;
  pin_named_vector_target(arguments.run.vector_target);
  Scenario usual = load_scenario(at_first_case(source));
  give_programs(usual, programs_of(source.programs));
  const std::filesystem::path out =
      arguments.run.out.empty() ? "runs/" + std::filesystem::path(source.file).stem().string() + "_falsified.toml"
                                : arguments.run.out;
  WrittenFiles folder(out.has_parent_path() ? out.parent_path() : ".");
  folder.check(out.filename());

  const ScenarioText scenario = with_quantile_parameters(ScenarioText::flattened(source.file, overrides_of(source)));
  RunCounter counter(arguments.runs);
  const FalsifyOptions options{arguments.runs,
                               arguments.method == "random",
                               arguments.search_seed,
                               arguments.workers.jobs,
                               arguments.workers.timeout,
                               usual.programs,
                               [&](std::int64_t done) { counter.show(done); }};
  Search search = falsify(scenario, options);
  counter.clear();
  if (search.refused == search.runs) throw InputError("every run was refused; riskway run FILE --draw shows why");
  if (search.refused > 0)
    print_warnings({fmt::format("{} runs were refused, as their parameters give no valid scenario", search.refused)});
  Json json{{"format", 1}, {"found", search.found.has_value()}, {"runs", search.runs}};
  if (!search.found) {
    std::cout << (arguments.run.json ? json_text(json, 2) : fmt::format("No failure in {} runs.", search.runs)) << '\n';
    return ExitStatus::success;
  }

  Counterexample& example = *search.found;
  const std::vector<std::string> found = fixing(example.parameters);
  std::cerr << fmt::format("run {} fails, with {}\n", search.runs, fmt::join(found, " "));
  const ScenarioText smallest =
      without_quantiles(arguments.keeps_all ? scenario.with(found) : shrink(scenario, example, options));
  std::string reason = example.problems;
  std::ranges::replace_if(reason, [](unsigned char letter) { return letter < ' ' || letter == 127; }, ' ');
  folder.write(out.filename(), fmt::format("{} on {}: {}\n{}", opening, vector_target(), reason,
                                           smallest.placed_in(absolute(out).parent_path())));
  std::vector<std::string> repeat{program_name(), "run", out, "--vector-target", vector_target()};
  for (const std::string& word : source.programs.options()) repeat.push_back(word);
  json.update({{"problems", example.problems}, {"file", out}, {"repeat", shell_command(repeat)}});
  std::cout << (arguments.run.json
                    ? json_text(json, 2) + "\n"
                    : fmt::format("Found after {} runs: {}\nIt keeps {} of {} actors and {} of {} events.\n  {}\n",
                                  search.runs, example.problems, actors_in(smallest), actors_in(scenario.with(found)),
                                  smallest.entries("event").size(), scenario.entries("event").size(),
                                  shell_command(repeat)));
  return ExitStatus::unmet_expectation;
}

}  // namespace

void add_falsify_command(CLI::App& app, Runnable& chosen) {
  add_command(app, "falsify", "Search the parameters for a failing run, and shrink it", add_falsify_options,
              falsify_command, chosen);
}

}  // namespace riskway
