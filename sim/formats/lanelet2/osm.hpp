#pragma once

// A file in OpenStreetMap's XML, with its positions in metres.

#include <Eigen/Core>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "sim/formats/xml/element.hpp"

namespace riskway::lanelet2 {

/// A way or a relation.
struct Tagged {
  Element element;
  std::string id{};
  std::map<std::string, std::string, std::less<>> tags{};

  /// Empty if it is missing.
  [[nodiscard]] std::string_view tag(std::string_view key) const;
  [[nodiscard]] std::optional<bool> flag(std::string_view key) const;
};

struct Way : Tagged {
  std::vector<Eigen::Vector3d> points{};
};

class OsmFile {
 public:
  /// `origin` is a latitude and a longitude. This and all that follows throw InputError.
  OsmFile(const std::filesystem::path& file, const std::optional<Eigen::Vector2d>& origin);

  /// In the order of the file.
  std::vector<Way> ways;
  std::vector<Tagged> relations;
  std::optional<Eigen::Vector2d> assumed_origin;  ///< if it is the first node

  /// The relation's members in that role.
  [[nodiscard]] std::vector<const Way*> ways_in(const Tagged& relation, std::string_view role) const;
  [[nodiscard]] std::vector<const Tagged*> relations_in(const Tagged& relation, std::string_view role) const;

 private:
  XmlFile xml_;
  std::map<std::string, std::size_t> way_indices_;
  std::map<std::string, std::size_t> relation_indices_;
};

}  // namespace riskway::lanelet2
