#include "sim/experiments/regression/cases.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <fstream>
#include <set>

#include "sim/base/input.hpp"
#include "sim/experiments/campaign/results.hpp"
#include "sim/formats/extensions.hpp"
#include "sim/formats/variation_file.hpp"

namespace riskway {
namespace {

namespace fs = std::filesystem;

/// Reports and solutions are XML too, and catalogs are OpenSCENARIO files.
bool is_scenario(const fs::path& file) {
  if (is_catalog(file)) return false;
  if (lower_case(file.extension().string()) != ".xml") return has_scenario_extension(file);
  std::string start(4096, ' ');
  std::ifstream(file, std::ios::binary).read(start.data(), std::ssize(start));
  return start.find("<CommonRoadSolution") == std::string::npos && start.find("<testsuite") == std::string::npos;
}

void add_case(const fs::path& file, FoundCases& found) {
  try {
    // A pipe could block here, where there is no timeout yet.
    if (const auto variation =
            is_regular_file(file) ? VariationFile::of(ScenarioText::flattened(file, {})) : std::nullopt;
        variation && variation->cases() > 1) {
      found.warnings.push_back(
          fmt::format("{} is not run, as it has {} cases; use riskway sweep", file.string(), variation->cases()));
      return;
    }
  } catch (const InputError&) {  // NOLINT(bugprone-empty-catch): its run will say so
  }
  found.files.push_back(file);
}

/// Each folder is visited once, so links may form a loop.
void add_cases_below(const fs::path& folder, bool with_variation_files, std::set<fs::path>& visited,
                     FoundCases& found) {
  if (!visited.insert(fs::canonical(folder)).second) return;
  const std::set<fs::path> entries(fs::directory_iterator(folder), {});
  for (const fs::path& entry : entries) {
    if (entry.filename().string().find_first_of("_.") == 0) continue;
    std::error_code ignored;
    if (fs::exists(entry / campaign_files::campaign, ignored)) continue;  // it has copies of scenarios
    if (fs::is_directory(entry, ignored)) {
      add_cases_below(entry, with_variation_files, visited, found);
    } else if (is_scenario(entry) && with_variation_files) {
      found.files.push_back(entry);
    } else if (is_scenario(entry)) {
      add_case(entry, found);
    } else if (has_unread_extension(entry)) {
      found.warnings.push_back(
          fmt::format("{} is not run, as riskway does not read {} files", entry.string(), entry.extension().string()));
    } else if (!fs::exists(entry, ignored)) {
      found.warnings.push_back(
          fmt::format("{} is a link that leads nowhere, so nothing behind it is run", entry.string()));
    }
  }
}

}  // namespace

FoundCases find_cases(std::span<const std::string> paths, bool with_variation_files) {
  FoundCases all;
  std::set<fs::path> seen;
  for (const std::string& path : paths) {
    std::error_code ignored;
    if (!fs::exists(path, ignored)) throw InputError(fmt::format("{}: there is no such file or folder", path));
    FoundCases found{{path}, {}};
    if (fs::is_directory(path)) {
      found = {};
      std::set<fs::path> visited;
      add_cases_below(path, with_variation_files, visited, found);
      std::ranges::sort(found.files);
    }
    if (found.files.empty()) {
      throw InputError(fmt::format("{}: there is no scenario in this folder{}", path,
                                   found.warnings.empty() ? "" : "; " + found.warnings.front()));
    }
    for (const fs::path& file : found.files) {
      // A link to a file is a case of its own, as the paths in it are taken from where the link is.
      if (seen.insert(fs::canonical(absolute(file).parent_path()) / file.filename()).second) all.files.push_back(file);
    }
    std::ranges::move(found.warnings, std::back_inserter(all.warnings));
  }
  return all;
}

}  // namespace riskway
