#include "sim/formats/recorded_traffic.hpp"

#include <fmt/format.h>

#include "sim/formats/extensions.hpp"
#include "sim/formats/read_scenario.hpp"
#include "sim/formats/scenario_file.hpp"
#include "sim/formats/toml/document.hpp"
#include "sim/formats/toml/read_recording.hpp"
#include "sim/formats/toml/write_document.hpp"

namespace riskway {
namespace {

std::optional<toml::table> recording_document(const std::filesystem::path& file,
                                              std::span<const std::string> overrides) {
  if (!has_scenario_extension(file)) {
    toml::table document = standing_for(file, "recording");
    document["recording"].as_table()->insert("format", lower_case(file.extension().string()) == ".csv" ? "csv" : "eth");
    return overridden(std::move(document), overrides);
  }
  toml::table document = load_document(file, overrides);
  if (!document.contains("recording") || document.at_path("ego.position") || document.at_path("recording.ego") ||
      document.contains("commonroad") || document.contains("openscenario"))
    return std::nullopt;
  return document;
}

}  // namespace

std::optional<ScenarioText> recording_text(const std::filesystem::path& file, std::span<const std::string> overrides) {
  std::optional<toml::table> document = recording_document(file, overrides);
  if (!document) return std::nullopt;
  make_paths_absolute(*document);
  return ScenarioText{document_text(*document), file};
}

Scenario read_recorded_traffic(const std::filesystem::path& file, std::span<const std::string> overrides) {
  std::optional<toml::table> document = recording_document(file, overrides);
  if (!document) return read_scenario(file, overrides);
  Scenario scenario;
  const ExpressionScope scope;
  Recording recording = read_recording_table({*document, "", scope}, scenario).value_or(Recording());
  for (const char* table : {"recording", "expect"}) document->erase(table);
  apply_document(scenario, *document);
  scenario.actors = std::move(recording.actors);
  scenario.warnings = std::move(recording.warnings);
  return scenario;
}

}  // namespace riskway
