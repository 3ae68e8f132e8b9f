#include "sim/formats/openscenario/catalogs.hpp"

#include <fmt/format.h>

#include <utility>

namespace riskway::openscenario {
namespace {

template <class Map>
std::vector<std::string> keys_in(const Map& map) {
  std::vector<std::string> keys;
  keys.reserve(map.size());
  for (const auto& entry : map) keys.push_back(entry.first);
  return keys;
}

std::size_t elements_in(const pugi::xml_node& node) {
  std::size_t count = 1;
  node.find_node([&](const pugi::xml_node&) { return ++count == 0; });
  return count;
}

}  // namespace

void Catalogs::read_folders() {
  namespace fs = std::filesystem;
  std::set<fs::path> paths;
  for (const Node& location :
       root_.has("CatalogLocations") ? root_["CatalogLocations"].children() : std::vector<Node>()) {
    const fs::path folder = location["Directory"].path("path") / "";
    std::error_code failure;
    for (const fs::directory_entry& file : fs::directory_iterator(folder, failure)) {
      if (lower_case(file.path().extension().string()) == ".xosc") paths.insert(file.path().lexically_normal());
    }
    if (failure) problems_.emplace_back(location.error("cannot open the folder " + folder.string()).what());
  }
  std::map<std::string, std::string> names_by_file;
  for (const fs::path& path : paths) {
    try {
      for (const Node& catalog : Node{files_.emplace_back(path, max_file_megabytes).root()}.all("Catalog")) {
        auto& entries = entries_[names_by_file[path.stem().string()] = catalog.element.attribute("name")];
        for (const Node& entry : catalog.children())
          entries.emplace(entry.element.optional_attribute("name"), entry.element);
      }
    } catch (const InputError& error) {
      problems_.emplace_back(error.what());
    }
  }
  // Some scenarios name a catalog by its file.
  for (const auto& [stem, name] : names_by_file) entries_.try_emplace(stem, entries_.at(name));
}

Element Catalogs::written_entry(const Node& reference) {
  if (!std::exchange(has_read_, true)) read_folders();
  const std::string catalog_name = reference.text("catalogName");
  const auto catalog = entries_.find(catalog_name);
  if (catalog == entries_.end()) {
    std::string problem = unknown_name("catalog", catalog_name, keys_in(entries_));
    for (const std::string& cause : problems_) problem += "\n  " + cause;
    throw reference.error(problem);
  }
  const std::string name = reference.text("entryName");
  const auto entry = catalog->second.find(name);
  if (entry == catalog->second.end()) throw reference.error(unknown_name("entry", name, keys_in(catalog->second)));
  return entry->second;
}

// The standard lets an entry see only its own parameters. Published files also use the scenario's.
Node Catalogs::referenced_by(const Node& reference) {
  constexpr std::size_t most_elements = 1'000'000;
  const Element entry = written_entry(reference);
  expanded_ += elements_in(entry.node);
  if (expanded_ > most_elements)
    throw reference.error(fmt::format("the references stand for more elements than the limit of {}", most_elements));
  used_files_.insert(entry.source->path().string());
  Assignments assignments;
  for (const Node& assignment : reference.all("ParameterAssignments", "ParameterAssignment"))
    assignments[parameter_name(assignment, "parameterRef")] = {assignment.text("value"), assignment.element.origin()};
  return Node{entry, root_.scope}.declared(assignments);
}

Node Catalogs::entry(const Node& node, std::initializer_list<std::string_view> kinds) {
  Node found = node.name() == "CatalogReference" ? referenced_by(node) : node.declared();
  if (std::ranges::count(kinds, found.name()) > 0) return found;
  throw node.error(fmt::format("<{}> is not supported here, only <{}>", found.name(), fmt::join(kinds, ">, <")));
}

}  // namespace riskway::openscenario
