#include <fmt/format.h>

#include <algorithm>

#include "riskmap/vector_target.hpp"
#include "sim/base/output_file.hpp"
#include "sim/experiments/campaign/campaign.hpp"
#include "sim/experiments/campaign/results.hpp"

namespace riskway {
namespace {

constexpr int campaign_format = 1;

Json campaign_json(const Campaign& campaign) {
  Json variations = Json::object();
  for (const auto& [key, values] : campaign.variations) variations[key] = values;
  return {{"format", campaign_format},
          {"name", campaign.name},
          {"runs", campaign.cases},
          {"seed", campaign.first_seed},
          {"sample", sampling_names.at(static_cast<std::size_t>(campaign.sampling))},
          {"vary", variations},
          {"vector_target", campaign.vector_target},
          {"programs", campaign.program_options},
          {"chunk", campaign.chunk_size},
          {"scenario", campaign.scenario.toml},
          {"fingerprint", campaign.fingerprint}};
}

Campaign campaign_from(const Json& json, const std::filesystem::path& folder) {
  if (const int format = json.at("format"); format > campaign_format) {
    throw std::invalid_argument(fmt::format("its format is {}, which needs a newer riskway", format));
  }
  Campaign campaign;
  campaign.scenario = {json.at("scenario"), folder / campaign_files::scenario};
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
  campaign.spread = campaign.scenario.parameters(campaign.setting_of(0));
  std::erase_if(campaign.spread, [](const Parameter& parameter) { return parameter.spread == Spread::none; });
  return campaign;
}

void check_same(const Campaign& stored, const Campaign& wanted, const std::filesystem::path& folder) {
  // Through text, as the stored one has been.
  const Json ours = Json::parse(json_text(campaign_json(wanted)));
  const Json theirs = campaign_json(stored);
  for (const auto& entry : ours.items()) {
    const std::string& key = entry.key();
    if (key == "chunk" || entry.value() == theirs.at(key)) continue;
    std::string difference =
        fmt::format("its '{}' is {}, not {}", key, json_text(theirs.at(key)), json_text(entry.value()));
    if (key == "scenario") difference = "its scenario or its --set differs";
    if (key == "fingerprint") difference = "the scenario's data files or the version of riskway have changed";
    throw InputError(fmt::format("{} holds another campaign: {}; choose another folder", folder.string(), difference));
  }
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

Campaign open_campaign(const std::filesystem::path& folder, Campaign campaign) {
  namespace files = campaign_files;
  if (exists(folder / files::campaign)) {
    const Campaign stored = read_campaign(folder);
    if (campaign.vector_target.empty()) campaign.vector_target = stored.vector_target;
    check_same(stored, campaign, folder);
  } else {
    for (const std::string_view name :
         {files::scenario, files::table, files::summary, files::report, files::chunks, files::logs, files::slurm}) {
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
