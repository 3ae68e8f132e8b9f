#include "sim/formats/variation_file.hpp"

#include <fmt/format.h>

#include "sim/formats/openscenario/import.hpp"
#include "sim/formats/toml/document.hpp"
#include "sim/formats/toml/write_document.hpp"

namespace riskway {
namespace {

constexpr std::string_view quantile_prefix = "quantile_";

/// Nothing if the document imports no OpenSCENARIO file.
std::optional<openscenario::LogicalScenario> logical_scenario_of(const toml::table& document) {
  const ExpressionScope none;
  const std::optional<NamedTable> table = NamedTable{document, "", none}.subtable("openscenario");
  return table && table->table["file"].is_string() ? std::optional(logical_scenario_in(*table)) : std::nullopt;
}

bool leaves_case_open(const toml::table& document) {
  return !document["openscenario"]["case"] && !document["openscenario"]["quantiles"];
}

}  // namespace

std::optional<VariationFile> VariationFile::of(const ScenarioText& scenario) {
  const toml::table document = parse_document(scenario.toml, scenario.file, {});
  std::optional<openscenario::LogicalScenario> logical = logical_scenario_of(document);
  if (!logical || !logical->is_variation() || !leaves_case_open(document)) return std::nullopt;
  VariationFile file;
  file.logical_ = std::make_shared<const openscenario::LogicalScenario>(std::move(*logical));
  file.file_ = document["openscenario"]["file"].value_or(std::string());
  return file;
}

std::int64_t VariationFile::cases() const { return logical_->cases(); }
bool VariationFile::is_stochastic() const { return logical_->is_stochastic(); }

std::vector<std::string> VariationFile::names() const {
  std::vector<std::string> all;
  for (const openscenario::Distribution& distribution : logical_->distributions())
    all.insert(all.end(), distribution.names.begin(), distribution.names.end());
  return all;
}

std::map<std::string, std::string> VariationFile::values_of(std::int64_t number) const {
  std::map<std::string, std::string> values;
  for (const auto& [name, assignment] : logical_->case_at(number)) values[name] = assignment.value;
  return values;
}

bool VariationFile::is_within_constraints(std::int64_t number) const {
  return logical_->is_within_constraints(logical_->case_at(number));
}

std::int64_t VariationFile::first_case() const {
  const std::int64_t count = std::min(cases(), most_cases);
  for (std::int64_t number = 0; number < count; ++number) {
    if (is_within_constraints(number)) return number;
  }
  try {
    (void)logical_->root(logical_->case_at(0));
  } catch (const openscenario::ConstraintError& error) {
    throw InputError(
        fmt::format("{}: none of {} cases is within the constraints. The first: {}", file_, count, error.what()));
  }
  return 0;
}

std::string VariationFile::choice_of(std::int64_t number) { return fmt::format("openscenario.case={}", number); }

ScenarioText with_quantile_parameters(const ScenarioText& scenario) {
  toml::table document = parse_document(scenario.toml, scenario.file, {});
  const std::optional<openscenario::LogicalScenario> logical = logical_scenario_of(document);
  const bool has_own =
      std::ranges::any_of(scenario.parameters(), [](const Parameter& one) { return one.spread != Spread::none; });
  if (!logical || (has_own && !logical->is_variation()) || !leaves_case_open(document)) return scenario;
  toml::array quantiles;
  for (const openscenario::Distribution& distribution : logical->distributions()) {
    const std::string name = fmt::format("{}{}", quantile_prefix, quantiles.size());
    // One that has a single value is no dimension to search.
    if (distribution.count == 1) {
      quantiles.push_back(0);
      continue;
    }
    quantiles.push_back(name);
    document.emplace<toml::table>("parameters")
        .first->second.as_table()
        ->insert(name, toml::table{{"default", 0.5}, {"uniform", toml::array{0, 1}}});
  }
  if (!quantiles.empty()) document["openscenario"].as_table()->insert("quantiles", std::move(quantiles));
  return {document_text(document), scenario.file};
}

ScenarioText without_quantiles(const ScenarioText& scenario) {
  toml::table document = parse_document(scenario.toml, scenario.file, {});
  const std::optional<openscenario::LogicalScenario> logical = logical_scenario_of(document);
  if (!logical || !document["openscenario"]["quantiles"]) return scenario;
  toml::table values;
  for (const auto& [name, assignment] :
       logical->case_at(scenario.read().openscenario.value_or(OpenScenarioSource()).quantiles))
    values.insert(name, assignment.value);
  toml::table& table = *document["openscenario"].as_table();
  table.erase("quantiles");
  table.insert_or_assign("file", logical->scenario_file().string());
  table.insert_or_assign("parameters", std::move(values));
  ScenarioText concrete{document_text(document), scenario.file};
  for (const std::string& name : concrete.entries("parameters")) {
    if (name.starts_with(quantile_prefix)) concrete = concrete.without("parameters", name);
  }
  return concrete;
}

}  // namespace riskway
