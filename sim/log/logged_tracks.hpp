#pragma once

#include <filesystem>
#include <set>
#include <string>
#include <vector>

#include "planner/model/observation.hpp"
#include "sim/log/growing_file.hpp"

namespace riskway {

/// The true states in tracks.csv.
class LoggedTracks {
 public:
  explicit LoggedTracks(const std::filesystem::path& file) : rows_(file, true) {}

  /// A last row without a line ending counts only if the run `has_ended`. Throws InputError.
  bool read_more(bool has_ended);

  /// In order of time. The ego has its pose and speed.
  [[nodiscard]] const std::vector<Observation>& states() const { return states_; }

  [[nodiscard]] bool has_seen(const std::string& id) const { return ids_.contains(id); }

  /// About the last row that was read.
  [[nodiscard]] InputError error(std::string_view why) const { return rows_.error(why); }

 private:
  void take(const std::string& row);

  GrowingFile rows_;
  bool has_header_ = false;
  std::vector<Observation> states_;
  std::set<std::string> ids_;
};

}  // namespace riskway
