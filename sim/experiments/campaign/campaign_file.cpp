#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <map>

#include "riskmap/vector_target.hpp"
#include "sim/base/file_lock.hpp"
#include "sim/base/output_file.hpp"
#include "sim/experiments/campaign/campaign.hpp"
#include "sim/experiments/campaign/results.hpp"
#include "sim/experiments/campaign/sweep.hpp"

namespace riskway {
namespace {

// Format 1 is that of one scenario without named planners, whose keys stand at the top.
constexpr int campaign_format = 2;

std::filesystem::path scenario_file_in(const std::filesystem::path& folder, std::size_t number, std::size_t count) {
  return count == 1 ? folder / campaign_files::scenario
                    : folder / campaign_files::scenarios / fmt::format("{}.toml", number);
}

Json numbers_json(const Eigen::MatrixXd& numbers) {
  return std::vector<double>(numbers.data(), numbers.data() + numbers.size());
}

Json proposal_json(const NormalMixture& proposal) {
  Json json = Json::array();
  for (const auto& [weight, mean, deviation, axes, axis_deviations] : proposal.components) {
    json.push_back({{"weight", weight},
                    {"mean", numbers_json(mean)},
                    {"deviation", deviation},
                    {"axes", numbers_json(axes)},
                    {"axis_deviations", numbers_json(axis_deviations)}});
  }
  return json;
}

NormalMixture proposal_from(const Json& json, Eigen::Index dimensions) {
  const auto numbers = [](const Json& list, Eigen::Index rows, Eigen::Index columns) -> Eigen::MatrixXd {
    const std::vector<double> values = list;
    if (std::ssize(values) != rows * columns) throw std::invalid_argument("its proposal does not fit its parameters");
    return Eigen::Map<const Eigen::MatrixXd>(values.data(), rows, columns);
  };
  NormalMixture proposal;
  for (const Json& component : json) {
    const Eigen::Index axes = std::ssize(component.at("axis_deviations"));
    proposal.components.push_back({component.at("weight"), numbers(component.at("mean"), dimensions, 1),
                                   component.at("deviation"), numbers(component.at("axes"), dimensions, axes),
                                   numbers(component.at("axis_deviations"), axes, 1)});
  }
  if (proposal.components.empty()) throw std::invalid_argument("its proposal is empty");
  return proposal;
}

Json entry_json(const CampaignScenario& scenario) {
  Json json{{"name", scenario.name},
            {"runs", scenario.cases},
            {"seed", scenario.first_seed},
            {"scenario", scenario.text.toml}};
  if (scenario.variation_file)
    json["variation_file"] = {{"sample", scenario.is_sample}, {"left_out", scenario.left_out}};
  return json;
}

Json campaign_json(const Campaign& campaign) {
  const bool is_simple = campaign.scenarios.size() == 1 && campaign.planners.empty() && !campaign.proposal;
  Json json{{"format", is_simple ? 1 : campaign_format}, {"riskway", campaign.version}};
  if (is_simple) {
    json.update(entry_json(campaign.scenarios.front()));
    json["vary"] = Json::object();
    for (const Variation& variation : campaign.variations) json["vary"][variation.key] = variation.values;
  } else {
    for (const CampaignScenario& scenario : campaign.scenarios) {
      json["scenarios"].push_back(entry_json(scenario));
      json["scenarios"].back()["files"] = scenario.files;
    }
    json["planners"] = json["vary"] = Json::array();
    for (const auto& [name, command, overrides, predictor] : campaign.planners) {
      json["planners"].push_back({{"name", name}, {"command", command}, {"set", overrides}});
      if (!predictor.empty()) json["planners"].back()["predictor"] = predictor;
    }
    for (const auto& [key, values, planners] : campaign.variations)
      json["vary"].push_back({{"key", key}, {"values", values}, {"planners", planners}});
  }
  if (campaign.proposal)
    json.update({{"estimate_runs", campaign.estimate_runs}, {"proposal", proposal_json(*campaign.proposal)}});
  json.update({{"sample", sampling_names.at(static_cast<std::size_t>(campaign.sampling))},
               {"vector_target", campaign.vector_target},
               {"programs", campaign.program_options},
               {"chunk", campaign.chunk_size},
               {"fingerprint", campaign.fingerprint},
               {"files", campaign.files},
               {"argument_files", campaign.argument_files}});
  return json;
}

CampaignScenario entry_from(const Json& json, const std::filesystem::path& file, const Campaign& campaign) {
  CampaignScenario scenario{{json.at("scenario"), file}, json.at("seed"), json.at("runs"), json.at("name")};
  if (scenario.cases < 1 || scenario.cases > 1'000'000'000 ||
      scenario.first_seed > std::numeric_limits<std::int64_t>::max() - scenario.cases)
    throw std::invalid_argument("a value is out of range");
  if (json.contains("variation_file")) {
    scenario.variation_file = VariationFile::of(scenario.text);
    scenario.is_sample = json.at("variation_file").at("sample");
    scenario.left_out = json.at("variation_file").at("left_out");
  }
  if (!json.contains("format")) scenario.files = json.at("files");
  scenario.spread = scenario.text.parameters(campaign.setting(0).overrides());
  std::erase_if(scenario.spread, [](const Parameter& parameter) { return parameter.spread == Spread::none; });
  return scenario;
}

Campaign campaign_from(const Json& json, const std::filesystem::path& folder) {
  const int format = json.at("format");
  if (format > campaign_format)
    throw std::invalid_argument(fmt::format("its format is {}, which needs a newer riskway", format));
  Campaign campaign;
  campaign.version = json.value("riskway", "0.1.0");
  campaign.files = json.value("files", FileHashes());
  campaign.argument_files = json.value("argument_files", FileHashes());
  campaign.fingerprint = json.at("fingerprint");
  const auto* const sampling = std::ranges::find(sampling_names, json.at("sample").get<std::string>());
  campaign.sampling = static_cast<Sampling>(sampling - sampling_names.begin());
  for (const Json& planner : json.value("planners", Json::array()))
    campaign.planners.push_back(
        {planner.at("name"), planner.at("command"), planner.at("set"), planner.value("predictor", "")});
  for (const auto& entry : json.at("vary").items()) {
    const Json& value = entry.value();
    campaign.variations.push_back(format < 2 ? Variation{entry.key(), value}
                                             : Variation{value.at("key"), value.at("values"), value.at("planners")});
  }
  campaign.vector_target = json.at("vector_target");
  campaign.program_options = json.at("programs");
  campaign.chunk_size = json.at("chunk");
  const Json entries = format < 2 ? Json::array({json}) : json.at("scenarios");
  if (sampling == sampling_names.end() || entries.empty() || campaign.chunk_size < 1 ||
      campaign.chunk_size > 1'000'000 ||
      std::ranges::any_of(campaign.variations, [](const Variation& variation) { return variation.values.empty(); })) {
    throw std::invalid_argument("a value is out of range");
  }
  for (const Json& entry : entries) {
    campaign.scenarios.push_back(
        entry_from(entry, scenario_file_in(folder, campaign.scenarios.size(), entries.size()), campaign));
    campaign.cases = std::max(campaign.cases, campaign.scenarios.back().cases);
  }
  if (campaign.cases > 1'000'000'000 / campaign.settings() / std::ssize(entries))
    throw std::invalid_argument("it has too many runs");
  if (json.contains("proposal")) {
    campaign.estimate_runs = json.at("estimate_runs");
    campaign.proposal = proposal_from(json.at("proposal"), std::ssize(campaign.scenarios.front().spread));
  }
  return campaign;
}

/// Other than more cases, or fewer if it `may_shrink`.
std::optional<std::string> difference_between(const CampaignScenario& stored, const CampaignScenario& wanted,
                                              Sampling sampling, bool may_shrink) {
  // Through text, as the stored one has been.
  if (json_text(wanted.text.toml) != json_text(stored.text.toml)) return "its scenario or its --set differs";
  if (json_text(wanted.name) != json_text(stored.name))
    return fmt::format("its 'name' is {}, not {}", quoted_input(stored.name), quoted_input(wanted.name));
  if (wanted.first_seed != stored.first_seed)
    return fmt::format("its 'seed' is {}, not {}", stored.first_seed, wanted.first_seed);
  if (wanted.is_sample != stored.is_sample) return "one has all cases of its variation file, and the other a sample";
  const bool is_grid = sampling == Sampling::grid && !stored.spread.empty();
  if (wanted.cases == stored.cases || ((wanted.cases > stored.cases || may_shrink) && !is_grid)) return std::nullopt;
  return fmt::format("its 'runs' is {}, not {}, and {}", stored.cases - stored.left_out, wanted.cases - wanted.left_out,
                     is_grid ? "the points of a grid depend on that" : "a finished campaign can only grow");
}

std::optional<std::string> difference_between(const Campaign& stored, const Campaign& wanted, bool may_shrink) {
  if (stored.version != wanted.version)
    return fmt::format("it is from version {} of riskway, which gives other results", stored.version);
  if (stored.estimate_runs != wanted.estimate_runs)
    return fmt::format("it is part of an estimate with --runs {}", stored.estimate_runs);
  if (stored.scenarios.size() != wanted.scenarios.size())
    return fmt::format("its number of scenarios is {}, not {}", stored.scenarios.size(), wanted.scenarios.size());
  for (std::size_t k = 0; k < stored.scenarios.size(); ++k) {
    if (const auto difference =
            difference_between(stored.scenarios[k], wanted.scenarios[k], stored.sampling, may_shrink))
      return stored.scenarios.size() == 1
                 ? *difference
                 : fmt::format("for {}, {}", wanted.scenarios[k].text.file.string(), *difference);
  }
  const Json ours = Json::parse(json_text(campaign_json(wanted)));
  const Json theirs = campaign_json(stored);
  if (ours.value("planners", Json()) != theirs.value("planners", Json()))
    return "its --planner options, or a --set for one of them, differ";
  for (const char* key : {"sample", "vary", "vector_target", "programs"}) {
    if (ours.value(key, Json()) != theirs.value(key, Json()))
      return fmt::format("its '{}' is {}, not {}", key, json_text(theirs.value(key, Json())),
                         json_text(ours.value(key, Json())));
  }
  if (stored.fingerprint != wanted.fingerprint)
    return "the scenario's data files or the defaults of riskway have changed";
  return FileWatch(stored.files).change();
}

constexpr std::array made_files{campaign_files::scenario, campaign_files::table,  campaign_files::summary,
                                campaign_files::report,   campaign_files::chunks, campaign_files::logs,
                                campaign_files::slurm};

/// The folder `scenarios` is ours only if there are several.
std::vector<std::string_view> files_made_by(const Campaign& campaign) {
  std::vector<std::string_view> names(made_files.begin(), made_files.end());
  if (campaign.scenarios.size() > 1) names.push_back(campaign_files::scenarios);
  return names;
}

/// Moves a campaign aside in which a user's program has failed every run so far, as a mistyped command does, unless it
/// is still at work. Returns where to.
std::optional<std::filesystem::path> move_if_useless(const std::filesystem::path& folder, const Campaign& stored) {
  const FileLock idle(folder / campaign_files::chunks, FileLock::Mode::if_free);
  const bool has_programs =
      !stored.program_options.empty() || std::ranges::any_of(stored.planners, [](const NamedPlanner& planner) {
        return !planner.command.empty() || !planner.predictor.empty();
      });
  if (!has_programs || !idle.is_held()) return std::nullopt;
  std::map<const NamedPlanner*, bool> has_results;
  for_each_row(folder, stored,
               [&](const Row& row) { has_results[stored.setting_of(row.at("run")).planner] |= !is_error(row); });
  if (std::ranges::all_of(has_results, [](const auto& entry) { return entry.second; })) return std::nullopt;
  std::filesystem::path aside;
  for (int number = 1; aside.empty() || !create_directory(aside); ++number)
    aside = folder / fmt::format("failed-{}", number);
  for (const std::string_view name : files_made_by(stored)) {
    if (exists(folder / name)) rename(folder / name, aside / name);
  }
  rename(folder / campaign_files::campaign, aside / campaign_files::campaign);
  return aside;
}

}  // namespace

Campaign read_campaign(const std::filesystem::path& folder) {
  const std::filesystem::path file = folder / campaign_files::campaign;
  const std::string text = read_text_file(file, 500);
  try {
    return campaign_from(parse_json(text), folder);
  } catch (const Json::exception& error) {
    throw InputError(fmt::format("{}: this is not a campaign: {}", file.string(), error.what()));
  } catch (const std::invalid_argument& error) {
    throw InputError(fmt::format("{}: {}", file.string(), error.what()));
  }
}

Campaign open_campaign(const std::filesystem::path& folder, Campaign campaign,
                       const std::function<void(const std::filesystem::path&)>& on_moved) {
  namespace files = campaign_files;
  make_folder(folder);
  const FileLock lock(folder, FileLock::Mode::wait);
  if (exists(folder / files::campaign)) {
    Campaign stored = read_campaign(folder);
    if (campaign.vector_target.empty()) campaign.vector_target = stored.vector_target;
    // The rows past a smaller number stay in their files, for when it grows again.
    const bool may_shrink =
        campaign.runs_to_do() < stored.runs_to_do() && !stored.proposal && find_backlog(folder, stored, false).runs > 0;
    if (const auto difference = difference_between(stored, campaign, may_shrink)) {
      const auto aside = move_if_useless(folder, stored);
      if (!aside) {
        throw InputError(
            fmt::format("{} holds another campaign: {}; choose another folder", folder.string(), *difference));
      }
      if (on_moved) on_moved(*aside);
    } else if (stored.runs_to_do() != campaign.runs_to_do()) {
      stored.scenarios = campaign.scenarios;
      write_file(folder / files::campaign, json_text(campaign_json(stored), 2) + "\n");
    }
  }
  if (!exists(folder / files::campaign)) {
    for (const std::string_view name : files_made_by(campaign)) {
      if (!exists(symlink_status(folder / name))) continue;
      throw InputError(
          fmt::format("{} is not from a campaign, and would be lost; choose another folder", (folder / name).string()));
    }
    if (campaign.vector_target.empty()) campaign.vector_target = vector_target();
    write_file(folder / files::campaign, json_text(campaign_json(campaign), 2) + "\n");
  }
  for (std::size_t k = 0; k < campaign.scenarios.size(); ++k) {
    const std::filesystem::path file = scenario_file_in(folder, k, campaign.scenarios.size());
    if (!exists(file)) write_file(file, campaign.scenarios[k].text.toml);
  }
  make_folder(folder / files::chunks);
  return read_campaign(folder);
}

}  // namespace riskway
