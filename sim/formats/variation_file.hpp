#pragma once

// A scenario whose OpenSCENARIO file has many cases. All of this throws InputError.

#include <cstdint>
#include <map>
#include <memory>
#include <optional>

#include "sim/formats/scenario_text.hpp"

namespace riskway {

namespace openscenario {
class LogicalScenario;
}  // namespace openscenario

/// The cases of a variation file, by their numbers. None is kept in memory.
class VariationFile {
 public:
  /// Nothing unless the scenario imports such a file, and leaves the case open.
  static std::optional<VariationFile> of(const ScenarioText& scenario);

  /// The combinations, or the runs that a stochastic file asks for. That has cases of any number.
  [[nodiscard]] std::int64_t cases() const;
  [[nodiscard]] bool is_stochastic() const;
  /// The parameters that it sets.
  [[nodiscard]] std::vector<std::string> names() const;
  [[nodiscard]] std::map<std::string, std::string> values_of(std::int64_t number) const;
  [[nodiscard]] bool is_within_constraints(std::int64_t number) const;
  /// The lowest number of a case that is.
  [[nodiscard]] std::int64_t first_case() const;

  /// The override that picks a case.
  static std::string choice_of(std::int64_t number);

  /// No more cases are looked at in one go.
  static constexpr std::int64_t most_cases = 1'000'000;

 private:
  std::shared_ptr<const openscenario::LogicalScenario> logical_;
  std::string file_;
};

/// If no parameter has a distribution, it gets one for the quantile of each that its OpenSCENARIO file has.
ScenarioText with_quantile_parameters(const ScenarioText& scenario);

/// Undoes that: the scenario file itself, with the values that the quantiles stand for.
ScenarioText without_quantiles(const ScenarioText& scenario);

}  // namespace riskway
