#include "sim/formats/toml/read_recording.hpp"

#include <fmt/format.h>
#include <fnmatch.h>

#include <algorithm>
#include <set>

#include "sim/formats/toml/document.hpp"

namespace riskway {
namespace {

std::vector<const toml::node*> paths_in(const toml::node& file) {
  std::vector<const toml::node*> paths;
  if (const toml::array* list = file.as_array()) {
    for (const toml::node& element : *list) paths.push_back(&element);
  }
  if (paths.empty()) paths = {&file};
  if (std::ranges::any_of(paths, [](const toml::node* path) { return path->value_or(std::string()).empty(); }))
    throw error_at(file, "recording.file", "must be a path in quotes, or a list of them");
  return paths;
}

/// In the order of their names, and without the files of highD and inD that hold no tracks.
std::vector<std::filesystem::path> files_matching(const toml::node& node) {
  const std::filesystem::path path = file_named_by(node);
  const std::string pattern = path.filename().string();
  std::error_code error;
  if (exists(path, error) || pattern.find_first_of("*?[") == std::string::npos) return {path};
  std::set<std::filesystem::path> files;
  for (const auto& entry :
       std::filesystem::directory_iterator(path.has_parent_path() ? path.parent_path() : ".", error)) {
    const std::string name = entry.path().filename().string();
    if (fnmatch(pattern.c_str(), name.c_str(), FNM_PERIOD) == 0 && !name.ends_with("Meta.csv"))
      files.insert(entry.path());
  }
  if (files.empty()) throw error_at(node, "recording.file", fmt::format("no file matches {}", path.string()));
  return {files.begin(), files.end()};
}

/// Where several files have the id, it is taken for a vehicle's.
std::vector<Actor>::iterator find_replaced(const NamedTable& table, const std::string& id, std::vector<Actor>& actors) {
  std::vector<std::string> names;
  std::vector<std::size_t> vehicles;
  std::vector<std::string> alike;
  for (std::size_t k = 0; k < actors.size(); ++k) {
    const std::string& name = names.emplace_back(actors[k].id.substr(recorded_prefix.size()));
    if (name == id || actors[k].id == id) return actors.begin() + static_cast<std::ptrdiff_t>(k);
    if (!name.ends_with("-" + id)) continue;
    alike.push_back(quoted_input(name));
    if (actors[k].type != ActorType::pedestrian) vehicles.push_back(k);
  }
  if (vehicles.size() == 1) return actors.begin() + static_cast<std::ptrdiff_t>(vehicles.front());
  if (alike.empty()) throw table.error("ego", unknown_name("road user", id, names));
  alike.resize(std::min<std::size_t>(alike.size(), 5));
  throw table.error("ego", fmt::format("give the id with its file's name, as in {}", fmt::join(alike, " or ")));
}

void shift_to_run(double start, Actor& actor) {
  for (TrackPoint& point : std::get<Track>(actor.motion)) point.time -= start;
}

void take_out_replaced(const NamedTable& table, RecordingSource& source, Recording& recording) {
  const auto found = find_replaced(table, source.ego, recording.actors);
  Actor& replaced = source.replaced.emplace(std::move(*found));
  recording.actors.erase(found);
  const auto& track = std::get<Track>(replaced.motion);
  if (!table.has("start")) source.start = track.front().time;
  if (source.start < track.front().time - 1e-7 || source.start >= track.back().time) {
    throw table.error("start", fmt::format("{} is recorded only from {:.10g} s to {:.10g} s", quoted_input(replaced.id),
                                           track.front().time, track.back().time));
  }
  shift_to_run(source.start, replaced);
}

}  // namespace

std::vector<std::filesystem::path> recording_files(const toml::node& file) {
  std::vector<std::filesystem::path> files;
  std::set<std::filesystem::path> known;
  for (const toml::node* path : paths_in(file)) {
    std::ranges::copy_if(files_matching(*path), std::back_inserter(files),
                         [&](const std::filesystem::path& one) { return known.insert(one.lexically_normal()).second; });
  }
  return files;
}

std::optional<Recording> read_recording_table(const NamedTable& root, Scenario& scenario) {
  const std::optional<NamedTable> table = root.subtable("recording");
  if (!table) return std::nullopt;
  RecordingSource& source = scenario.recording.emplace();
  // The file may be a list, and the id a number.
  const std::optional<std::int64_t> number = table->table["ego"].value_exact<std::int64_t>();
  std::vector<Setting> settings = settings_of(source);
  std::erase_if(settings, [&](const Setting& setting) {
    return (setting.key == "file" && table->table["file"].is_array()) || (setting.key == "ego" && number);
  });
  table->read(settings, std::array<std::string, 2>{"recording.file", "recording.ego"});
  if (number) source.ego = std::to_string(*number);
  if (!source.ego.empty() && (scenario.commonroad || scenario.openscenario))
    throw table->error("ego", "the imported file already gives the ego; remove this key");
  const toml::node& file = *table->table.get("file");
  std::vector<std::string> paths;
  for (const toml::node* path : paths_in(file)) paths.push_back(path->value_or(std::string()));
  source.file = fmt::format("{}", fmt::join(paths, ", "));

  const std::vector<std::filesystem::path> files = recording_files(file);
  Recording recording;
  try {
    recording = read_recording(files, source);
  } catch (const InputError& error) {
    throw table->error("file", error.what());
  }
  if (!source.ego.empty()) take_out_replaced(*table, source, recording);
  return recording;
}

void add_recording(const NamedTable& root, Recording recording, const IdOrigins& origins, Scenario& scenario) {
  constexpr double slack = 0.04;  // s
  const double start = scenario.recording.value_or(RecordingSource()).start;
  if (start > recording.last_time || start + scenario.duration < recording.first_time) {
    throw root.error("recording.start",
                     fmt::format("the run would miss the recording, which goes from {:.10g} s to {:.10g} s",
                                 recording.first_time, recording.last_time));
  }
  std::ranges::move(recording.warnings, std::back_inserter(scenario.warnings));
  for (Actor& actor : recording.actors) {
    shift_to_run(start, actor);
    const auto& track = std::get<Track>(actor.motion);
    if (track.back().time < -slack || track.front().time > scenario.duration + slack) continue;
    if (const auto taken = origins.find(actor.id); taken != origins.end()) {
      throw InputError(
          fmt::format("{}: actor.id: duplicate id '{}', which a recorded person has", taken->second, actor.id));
    }
    actor.is_reactive = scenario.recording && scenario.recording->reactive;
    scenario.actors.push_back(std::move(actor));
  }
}

}  // namespace riskway
