#pragma once

#include <list>
#include <set>

#include "sim/formats/openscenario/node.hpp"

namespace riskway::openscenario {

/// The catalogs in a scenario's folders. They are read when the first entry is needed. All throws InputError.
class Catalogs {
 public:
  /// Takes the scenario's root.
  explicit Catalogs(Node root) : root_(std::move(root)) {}

  /// The element itself, or the entry that it names if it is a <CatalogReference>, with its parameters declared. It
  /// must be of one of these kinds.
  Node entry(const Node& node, std::initializer_list<std::string_view> kinds);

  /// The entry that a <CatalogReference> names, as it is written.
  Element written_entry(const Node& reference);

  /// Those that entries have been taken from.
  [[nodiscard]] const std::set<std::string>& used_files() const { return used_files_; }

 private:
  void read_folders();
  Node referenced_by(const Node& reference);

  Node root_;
  std::list<XmlFile> files_;
  std::map<std::string, std::map<std::string, Element>> entries_;  // by the catalog's name and their own
  std::vector<std::string> problems_;                              // with folders and files, which may not matter
  bool has_read_ = false;
  std::size_t expanded_ = 0;  // elements
  std::set<std::string> used_files_;
};

}  // namespace riskway::openscenario
