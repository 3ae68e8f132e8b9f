#include "sim/experiments/calibration/episodes.hpp"

#include <fmt/format.h>

#include <map>

#include "sim/base/output_file.hpp"
#include "sim/base/written_files.hpp"
#include "sim/formats/recorded_traffic.hpp"
#include "tools/cli/commands/commands.hpp"
#include "tools/cli/options.hpp"

namespace riskway {
namespace {

constexpr std::string_view episode_opening = "# An episode by riskway\n";

struct EpisodesArguments {
  std::vector<std::string> files;
  std::vector<std::string> overrides;
  std::string out;
  int crossings = 40;
  bool takeovers = false;
  std::uint32_t seed = 1;
};

void add_episodes_options(CLI::App& command, EpisodesArguments& arguments) {
  command.add_option("FILE", arguments.files, "Recordings, or TOML files with a [recording] and no ego.position")
      ->required()
      ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
  command.add_option("--out", arguments.out, "Gets a scenario for each episode")->type_name("DIR")->required();
  CLI::Option* crossings =
      add_number(command, "--crossings", arguments.crossings, 1, 10'000, "For each file, by a small robot")
          ->capture_default_str();
  command.add_flag("--takeovers", arguments.takeovers, "Instead, put the ego in the place of each recorded vehicle")
      ->excludes(crossings);
  command.add_option("--seed", arguments.seed, "Decides the crossings")->type_name("N")->capture_default_str();
  add_set_option(command, arguments.overrides);
}

struct EpisodeFile {
  std::string text;
  std::string source;  ///< the way from the folder to its recording
};

/// Adds one recording's episodes, by the names of their files.
void add_episodes(const EpisodesArguments& arguments, const std::filesystem::path& file,
                  std::map<std::string, EpisodeFile>& texts) {
  std::optional<ScenarioText> base = recording_text(file, arguments.overrides);
  if (!base)
    throw InputError(
        file.string() +
        ": this is a whole scenario; give a recording, or a TOML file with a [recording] and no ego.position");
  const Scenario recorded = read_recorded_traffic(file, arguments.overrides);
  print_warnings(recorded.warnings);

  const double speed = base->has("ego.cruise_speed") ? recorded.task.cruise_speed : crossing_speed;
  if (!arguments.takeovers && !base->has("ego.vehicle")) base = base->with(crossing_robot(speed));
  std::string stem = file.stem();
  std::erase_if(stem, [](char letter) { return letter == '*' || letter == '?'; });
  const std::vector<Episode> episodes = arguments.takeovers
                                            ? list_takeovers(recorded)
                                            : draw_crossings(recorded, speed, arguments.crossings, arguments.seed);
  if (std::ssize(episodes) < (arguments.takeovers ? 1 : arguments.crossings)) {
    print_warnings({fmt::format(
        "{}: there are only {} {}", file.string(), episodes.size(),
        arguments.takeovers ? "vehicles that drive 12 m without contact" : "ways of 7 to 12 m that meet someone")});
  }
  for (const auto& [name, overrides] : episodes) {
    const EpisodeFile episode{std::string(episode_opening) + base->with(overrides).placed_in(arguments.out),
                              proximate(file, arguments.out)};
    if (!texts.emplace(fmt::format("{}-{}.toml", stem, name), episode).second)
      throw InputError(file.string() + ": another file has the same name; give each a folder of its own with --out");
  }
}

ExitStatus episodes_command(const EpisodesArguments& arguments) {
  make_folder(arguments.out);
  std::map<std::string, EpisodeFile> texts;
  for (const std::string& file : arguments.files) add_episodes(arguments, file, texts);
  if (arguments.files.size() > 1 && std::ranges::count(arguments.overrides, "recording.format=dut") > 0)
    print_warnings({"each file is a scene of its own; to join people and vehicles, put a pattern in quotes"});
  if (texts.empty()) throw InputError("these recordings give no episode");
  WrittenFiles folder(arguments.out);
  for (const auto& [name, episode] : texts) folder.check(name, episode.source, episode.text);
  for (const auto& [name, episode] : texts) folder.write(name, episode.text, episode.source);
  const auto is_left_over = [&](const std::filesystem::directory_entry& entry) {
    return entry.path().extension() == ".toml" && !texts.contains(entry.path().filename());
  };
  if (const auto others = std::ranges::count_if(std::filesystem::directory_iterator(arguments.out), is_left_over);
      others > 0)
    print_warnings({fmt::format("{} has {} other scenarios from before", arguments.out, others)});
  std::cout << fmt::format("{} scenarios are in {}.\n", texts.size(), arguments.out);
  return ExitStatus::success;
}

}  // namespace

void add_episodes_command(CLI::App& app, Runnable& chosen) {
  add_command(app, "episodes", "Write scenarios that put the ego into recordings", add_episodes_options,
              episodes_command, chosen);
}

}  // namespace riskway
