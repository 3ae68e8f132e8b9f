#include "sim/formats/recording/recording.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <set>

#include "sim/formats/recording/layouts.hpp"
#include "sim/formats/recording/plausibility.hpp"
#include "sim/formats/recording/recording_file.hpp"
#include "sim/metrics/summary.hpp"

namespace riskway {
namespace {

/// The longest time between two samples that is no gap (s).
double longest_interval(std::span<const Actor> actors) {
  std::vector<double> intervals;
  for (const Actor& actor : actors) {
    const auto& track = std::get<Track>(actor.motion);
    for (std::size_t k = 1; k < track.size(); ++k) intervals.push_back(track[k].time - track[k - 1].time);
  }
  return std::max(1.0, 3 * percentile(std::move(intervals), 0.5)) + 1e-6;
}

/// After each gap it is another actor, with a number after its id.
std::vector<Actor> split_at_gaps(const Actor& actor, double longest) {
  std::vector<Actor> parts;
  for (const TrackPoint& point : std::get<Track>(actor.motion)) {
    if (parts.empty() || point.time - std::get<Track>(parts.back().motion).back().time > longest) {
      parts.push_back({parts.empty() ? actor.id : fmt::format("{} ({})", actor.id, parts.size() + 1), actor.type,
                       actor.shape, Track()});
    }
    std::get<Track>(parts.back().motion).push_back(point);
  }
  return parts;
}

void handle_gaps(bool bridges, const std::string& place, Recording& recording) {
  const double longest = longest_interval(recording.actors);
  std::vector<Actor> all_parts;
  std::vector<std::string> broken;
  for (const Actor& actor : recording.actors) {
    std::vector<Actor> parts = split_at_gaps(actor, longest);
    if (parts.size() > 1) broken.push_back(actor.id);
    std::ranges::move(parts, std::back_inserter(all_parts));
  }
  if (broken.empty()) return;
  recording.warnings.push_back(
      fmt::format("{}: the track of {}{} has a gap of over {:.3g} s; {}", place, quoted_input(broken.front()),
                  broken.size() > 1 ? fmt::format(", like {} more,", broken.size() - 1) : "", longest,
                  bridges ? "this format bridges it in a straight line, unless the part after it has another id"
                          : "it is absent then, and comes back with a number after its id"));
  if (!bridges) recording.actors = std::move(all_parts);
}

/// The ids get their files' names if two files have the same one, and their numbers if those are the same too.
std::vector<Actor> as_one_scene(std::vector<RecordingFile> contents, std::span<const std::filesystem::path> files) {
  std::multiset<std::string> stems;
  std::set<std::string> ids;
  bool share_ids = false;
  for (std::size_t k = 0; k < files.size(); ++k) {
    stems.insert(files[k].stem().string());
    for (const Actor& actor : contents[k].actors) share_ids = !ids.insert(actor.id).second || share_ids;
  }
  std::vector<Actor> actors;
  for (std::size_t k = 0; k < files.size(); ++k) {
    std::string name = files[k].stem().string();
    if (stems.count(name) > 1) name = fmt::format("{}-{}", k + 1, name);
    for (Actor& actor : contents[k].actors) {
      actor.id = fmt::format("{}{}{}{}", recorded_prefix, share_ids || actor.id.empty() ? name : "",
                             share_ids && !actor.id.empty() ? "-" : "", actor.id);
      if (!as_utf8(actor.id))
        throw InputError(fmt::format("the id {} comes from a file's name that is not UTF-8; rename the file",
                                     quoted_input(actor.id)));
      actors.push_back(std::move(actor));
    }
  }
  return actors;
}

}  // namespace

Recording read_recording(std::span<const std::filesystem::path> files, const RecordingSource& source) {
  constexpr std::size_t most_warnings = 10;
  Recording recording{std::numeric_limits<double>::infinity(), -std::numeric_limits<double>::infinity(), {}};
  std::vector<RecordingFile> contents;
  for (const std::filesystem::path& file : files) {
    RecordingFile& one = contents.emplace_back(read_recording_file(file, source));
    if (const auto mended = mend_headings(one.actors)) one.warnings.push_back(file.string() + ": " + *mended);
    if (recording.warnings.size() < most_warnings)
      std::ranges::copy(one.warnings, std::back_inserter(recording.warnings));
    for (const Actor& actor : one.actors) {
      recording.first_time = std::min(recording.first_time, std::get<Track>(actor.motion).front().time);
      recording.last_time = std::max(recording.last_time, std::get<Track>(actor.motion).back().time);
    }
    if (source.ego != ego_id) std::erase_if(one.actors, [](const Actor& actor) { return actor.id == ego_id; });
  }
  const std::string place =
      files.front().string() + (files.size() > 1 ? fmt::format(" and {} more", files.size() - 1) : "");
  if (recording.first_time > recording.last_time) throw InputError(place + ": every row is marked as lost");
  const double frame_rate = contents.front().frame_rate;
  recording.actors = as_one_scene(std::move(contents), files);
  handle_gaps(layout_of(source).bridges_gaps, place, recording);
  if (const auto doubt = implausible_speeds(recording.actors, frame_rate, source.scale > 0 ? source.scale : 1))
    recording.warnings.push_back(place + ": " + *doubt);
  if (const auto doubt = belied_speeds(recording.actors)) recording.warnings.push_back(place + ": " + *doubt);
  return recording;
}

}  // namespace riskway
