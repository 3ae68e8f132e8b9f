#include <fmt/format.h>

#include <algorithm>

#include "riskmap/vector_target.hpp"
#include "sim/base/file_lock.hpp"
#include "sim/base/output_file.hpp"
#include "sim/experiments/campaign/campaign.hpp"
#include "sim/experiments/campaign/results.hpp"

namespace riskway {
namespace {

constexpr int campaign_format = 1;

Json campaign_json(const Campaign& campaign) {
  Json variations = Json::object();
  for (const auto& [key, values] : campaign.variations) variations[key] = values;
  Json json{{"format", campaign_format},
            {"riskway", campaign.version},
            {"name", campaign.name},
            {"runs", campaign.cases},
            {"seed", campaign.first_seed},
            {"sample", sampling_names.at(static_cast<std::size_t>(campaign.sampling))},
            {"vary", variations},
            {"vector_target", campaign.vector_target},
            {"programs", campaign.program_options},
            {"chunk", campaign.chunk_size},
            {"scenario", campaign.scenario.toml},
            {"fingerprint", campaign.fingerprint},
            {"files", campaign.files},
            {"argument_files", campaign.argument_files}};
  if (campaign.variation_file)
    json["variation_file"] = {{"sample", campaign.is_sample}, {"left_out", campaign.left_out}};
  return json;
}

Campaign campaign_from(const Json& json, const std::filesystem::path& folder) {
  if (const int format = json.at("format"); format > campaign_format) {
    throw std::invalid_argument(fmt::format("its format is {}, which needs a newer riskway", format));
  }
  Campaign campaign;
  campaign.scenario = {json.at("scenario"), folder / campaign_files::scenario};
  campaign.version = json.value("riskway", "0.1.0");
  campaign.files = json.value("files", FileHashes());
  campaign.argument_files = json.value("argument_files", FileHashes());
  campaign.name = json.at("name");
  campaign.fingerprint = json.at("fingerprint");
  campaign.cases = json.at("runs");
  campaign.first_seed = json.at("seed");
  const auto* const sampling = std::ranges::find(sampling_names, json.at("sample").get<std::string>());
  campaign.sampling = static_cast<Sampling>(sampling - sampling_names.begin());
  for (const auto& entry : json.at("vary").items()) campaign.variations.push_back({entry.key(), entry.value()});
  campaign.vector_target = json.at("vector_target");
  campaign.program_options = json.at("programs");
  campaign.chunk_size = json.at("chunk");
  if (sampling == sampling_names.end() || campaign.cases < 1 || campaign.cases > 1'000'000'000 ||
      campaign.settings() < 1 || campaign.chunk_size < 1 || campaign.chunk_size > 1'000'000) {
    throw std::invalid_argument("a value is out of range");
  }
  if (json.contains("variation_file")) {
    campaign.variation_file = VariationFile::of(campaign.scenario);
    campaign.is_sample = json.at("variation_file").at("sample");
    campaign.left_out = json.at("variation_file").at("left_out");
  }
  campaign.spread = campaign.scenario.parameters(campaign.setting_of(0));
  std::erase_if(campaign.spread, [](const Parameter& parameter) { return parameter.spread == Spread::none; });
  return campaign;
}

std::optional<std::string> difference_between(const Campaign& stored, const Campaign& wanted) {
  // Through text, as the stored one has been.
  const Json ours = Json::parse(json_text(campaign_json(wanted)));
  const Json theirs = campaign_json(stored);
  for (const auto& entry : ours.items()) {
    const std::string& key = entry.key();
    if (key == "chunk" || key.ends_with("files") || entry.value() == theirs.value(key, Json())) continue;
    if (key == "riskway")
      return fmt::format("it is from version {} of riskway, which gives other results", stored.version);
    if (key == "scenario") return "its scenario or its --set differs";
    if (key == "fingerprint") return "the scenario's data files or the defaults of riskway have changed";
    return fmt::format("its '{}' is {}, not {}", key, json_text(theirs.value(key, Json())), json_text(entry.value()));
  }
  return FileWatch(stored.files).change();
}

constexpr std::array made_files{campaign_files::scenario, campaign_files::table,  campaign_files::summary,
                                campaign_files::report,   campaign_files::chunks, campaign_files::logs,
                                campaign_files::slurm};

/// Moves a campaign aside in which a user's program has failed every run so far, as a mistyped command does, unless it
/// is still at work. Returns where to.
std::optional<std::filesystem::path> move_if_useless(const std::filesystem::path& folder, const Campaign& stored) {
  const FileLock idle(folder / campaign_files::chunks, FileLock::Mode::if_free);
  if (stored.program_options.empty() || !idle.is_held()) return std::nullopt;
  std::int64_t errors = 0;
  std::int64_t results = 0;
  for_each_row(folder, stored, [&](const Row& row) { ++(is_error(row) ? errors : results); });
  if (results > 0 || errors == 0) return std::nullopt;
  std::filesystem::path aside;
  for (int number = 1; aside.empty() || !create_directory(aside); ++number)
    aside = folder / fmt::format("failed-{}", number);
  for (const std::string_view name : made_files) {
    if (exists(folder / name)) rename(folder / name, aside / name);
  }
  rename(folder / campaign_files::campaign, aside / campaign_files::campaign);
  return aside;
}

}  // namespace

Campaign read_campaign(const std::filesystem::path& folder) {
  const std::filesystem::path file = folder / campaign_files::campaign;
  const std::string text = read_text_file(file, 100);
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
    const Campaign stored = read_campaign(folder);
    if (campaign.vector_target.empty()) campaign.vector_target = stored.vector_target;
    if (const auto difference = difference_between(stored, campaign)) {
      const auto aside = move_if_useless(folder, stored);
      if (!aside) {
        throw InputError(
            fmt::format("{} holds another campaign: {}; choose another folder", folder.string(), *difference));
      }
      if (on_moved) on_moved(*aside);
    }
  }
  if (!exists(folder / files::campaign)) {
    for (const std::string_view name : made_files) {
      if (!exists(symlink_status(folder / name))) continue;
      throw InputError(
          fmt::format("{} is not from a campaign, and would be lost; choose another folder", (folder / name).string()));
    }
    if (campaign.vector_target.empty()) campaign.vector_target = vector_target();
    write_file(folder / files::campaign, json_text(campaign_json(campaign), 2) + "\n");
  }
  if (!exists(folder / files::scenario)) write_file(folder / files::scenario, campaign.scenario.toml);
  make_folder(folder / files::chunks);
  return read_campaign(folder);
}

}  // namespace riskway
