#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "sim/experiments/campaign/file_hashes.hpp"
#include "sim/formats/variation_file.hpp"

namespace riskway {

enum class Sampling : std::uint8_t { random, sobol, grid, defaults };
inline constexpr std::array<std::string_view, 4> sampling_names{"random", "sobol", "grid", "defaults"};

/// A key that takes each of some values.
struct Variation {
  std::string key;
  std::vector<std::string> values;
};

/// Reads "KEY=A,B,C". Commas in brackets or quotes do not part values. Throws InputError.
Variation parse_variation(std::string_view text);

/// All that decides a campaign's results. Each setting, which is a choice of one value from each variation, is run on
/// the same cases. A case is a seed, with a value for each parameter.
struct Campaign {
  ScenarioText scenario;
  std::string name;
  std::string version = RISKWAY_VERSION;
  FileHashes files;           ///< the programs, their scripts and the data
  FileHashes argument_files;  ///< others that a program's command names; one may be its log, so a change only warns
  std::string fingerprint;    ///< of the scenario as it is read, with its data and this version's defaults
  std::int64_t cases = 1;
  std::int64_t first_seed = 1;
  Sampling sampling = Sampling::random;
  std::vector<Variation> variations;
  std::vector<Parameter> spread;  ///< the parameters that are sampled
  std::string vector_target;
  std::vector<std::string> program_options;  ///< for the record: only a command line starts programs
  std::int64_t chunk_size = 1;               ///< runs in one file of results, and in one task of a cluster

  // With a variation file. A case whose combination breaks a constraint keeps its number, but is not run.
  std::optional<VariationFile> variation_file;
  bool is_sample =
      false;  ///< if so, the cases stride through the combinations, so that any number of them spreads evenly
  std::int64_t left_out = 0;

  [[nodiscard]] std::int64_t settings() const;
  [[nodiscard]] std::int64_t runs() const { return cases * settings(); }
  [[nodiscard]] std::int64_t chunks() const { return (runs() + chunk_size - 1) / chunk_size; }

  /// Of the variation file.
  [[nodiscard]] std::int64_t combination_of(std::int64_t run) const;
  [[nodiscard]] bool is_left_out(std::int64_t run) const;
  [[nodiscard]] std::int64_t runs_to_do() const { return (cases - left_out) * settings(); }

  /// As overrides, one for each variation.
  [[nodiscard]] std::vector<std::string> setting_of(std::int64_t run) const;
  [[nodiscard]] std::int64_t seed_of(std::int64_t run) const { return first_seed + run / settings(); }
  /// At which each of `spread` takes its quantile; none with the defaults.
  [[nodiscard]] std::vector<double> shares_of(std::int64_t run) const;
  [[nodiscard]] std::vector<Parameter> parameters_of(std::int64_t run) const;
};

/// Fills in what follows from the scenario and the variations, and reads the scenario with each setting, which gets
/// `programs`. With a variation file, 0 cases stand for all of its own, and any other number counts only those within
/// the constraints. Throws InputError.
void complete(Campaign& campaign, const Programs& programs);

/// Starts the campaign in the folder, or finds it there, and then returns the stored one. Without a vector target it
/// takes the stored one or the present one. Throws InputError if the folder has another campaign, or files that would
/// be lost. A campaign whose programs have given no result at all is moved to a subfolder, which `on_moved` gets.
Campaign open_campaign(const std::filesystem::path& folder, Campaign campaign,
                       const std::function<void(const std::filesystem::path&)>& on_moved = {});

/// Throws InputError.
Campaign read_campaign(const std::filesystem::path& folder);

}  // namespace riskway
