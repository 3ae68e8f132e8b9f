#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "sim/base/normal_mixture.hpp"
#include "sim/experiments/campaign/file_hashes.hpp"
#include "sim/formats/variation_file.hpp"

namespace riskway {

enum class Sampling : std::uint8_t { random, sobol, grid, defaults };
inline constexpr std::array<std::string_view, 4> sampling_names{"random", "sobol", "grid", "defaults"};

/// A key that takes each of some values.
struct Variation {
  std::string key;
  std::vector<std::string> values;
  std::vector<std::string> planners{};  ///< the named ones that it is for; empty for all
};

/// Reads "KEY=A,B,C". Commas in brackets or quotes do not part values. Throws InputError.
Variation parse_variation(std::string_view text);

struct NamedPlanner {
  std::string name;
  std::string command;  ///< of a program, for the record: only a command line starts programs
  std::vector<std::string> overrides;
  std::string predictor{};  ///< the command of its own predictor, likewise
};

/// The programs of a command line, which may name planners.
struct CampaignPrograms {
  Programs common{};
  std::map<std::string, std::vector<std::string>> planners{};
  std::map<std::string, std::vector<std::string>> predictors{};  ///< by their planners' names
};

/// A planner, if any are named, with one value from each of its variations.
struct CampaignSetting {
  const NamedPlanner* planner = nullptr;
  std::vector<std::string> varied;  ///< as overrides

  [[nodiscard]] std::vector<std::string> overrides() const;
  [[nodiscard]] Programs programs(const CampaignPrograms& all) const;
  /// "all runs" if there is nothing to tell it by.
  [[nodiscard]] std::string name() const;
};

struct CampaignScenario {
  ScenarioText text;
  std::int64_t first_seed = 1;
  std::int64_t cases = 1;
  std::string name{};                ///< no other has it
  std::vector<Parameter> spread{};   ///< the parameters that are sampled
  std::vector<std::string> files{};  ///< those of the campaign's that it reads

  // With a variation file. A case whose combination breaks a constraint keeps its number, but is not run.
  std::optional<VariationFile> variation_file{};
  bool is_sample = false;  ///< if so, the cases stride through the combinations, so any number of them spreads evenly
  std::int64_t left_out = 0;

  [[nodiscard]] std::int64_t combination_of(std::int64_t case_number) const;
  [[nodiscard]] bool is_left_out(std::int64_t case_number) const;
};

/// What a run's number stands for.
struct RunPlace {
  std::int64_t case_number = 0;
  std::size_t scenario = 0;
  std::int64_t setting = 0;
};

/// All that decides a campaign's results. Each setting is run on the same cases of each scenario. A case is a seed,
/// with a value for each parameter. Runs are numbered by case first, so that further cases add runs at the end.
struct Campaign {
  std::vector<CampaignScenario> scenarios;
  std::string version = RISKWAY_VERSION;
  FileHashes files;           ///< the programs, their scripts and the data
  FileHashes argument_files;  ///< others that a program's command names; one may be its log, so a change only warns
  std::string fingerprint;    ///< of the scenarios as they are read, with their data and this version's defaults
  std::int64_t cases = 1;     ///< the most that a scenario has
  Sampling sampling = Sampling::random;
  std::vector<NamedPlanner> planners;
  std::vector<Variation> variations;
  std::string vector_target;
  std::vector<std::string> program_options;  ///< for the record, too
  std::int64_t chunk_size = 1;               ///< runs in one file of results, and in one task of a cluster

  // For a stage of an estimate.
  std::optional<NormalMixture> proposal;  ///< takes the place of the sampling
  std::int64_t estimate_runs = 0;         ///< of all stages

  [[nodiscard]] std::string name() const;
  [[nodiscard]] std::int64_t settings() const;
  [[nodiscard]] CampaignSetting setting(std::int64_t number) const;
  /// With those that are left out.
  [[nodiscard]] std::int64_t runs() const { return cases * std::ssize(scenarios) * settings(); }
  [[nodiscard]] std::int64_t runs_to_do() const;
  [[nodiscard]] std::int64_t chunks() const { return (runs() + chunk_size - 1) / chunk_size; }

  [[nodiscard]] RunPlace place_of(std::int64_t run) const;
  [[nodiscard]] const CampaignScenario& scenario_of(std::int64_t run) const {
    return scenarios[place_of(run).scenario];
  }
  [[nodiscard]] CampaignSetting setting_of(std::int64_t run) const { return setting(place_of(run).setting); }
  [[nodiscard]] bool is_left_out(std::int64_t run) const {
    return scenario_of(run).is_left_out(place_of(run).case_number);
  }
  [[nodiscard]] std::int64_t seed_of(std::int64_t run) const {
    return scenario_of(run).first_seed + place_of(run).case_number;
  }
  /// At which each of its scenario's `spread` takes its quantile; none with the defaults.
  [[nodiscard]] std::vector<double> shares_of(std::int64_t run) const;
  [[nodiscard]] std::vector<Parameter> parameters_of(std::int64_t run) const;
};

/// Fills in what follows from the scenarios' texts, seeds and cases, and reads each with each setting. With a variation
/// file, 0 cases stand for all of its own, and any other number counts only those within the constraints. Throws
/// InputError.
void complete(Campaign& campaign, const CampaignPrograms& programs);

/// Starts the campaign in the folder, or finds it there, and then returns the stored one, which first grows to the
/// cases that are wanted. Without a vector target it takes the stored one or the present one. Throws InputError if the
/// folder has another campaign, or files that would be lost. A campaign whose programs have given no result at all is
/// moved to a subfolder, which `on_moved` gets.
Campaign open_campaign(const std::filesystem::path& folder, Campaign campaign,
                       const std::function<void(const std::filesystem::path&)>& on_moved = {});

/// Throws InputError.
Campaign read_campaign(const std::filesystem::path& folder);

}  // namespace riskway
