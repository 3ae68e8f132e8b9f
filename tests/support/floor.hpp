#pragma once

#include <string>

#include "tests/support/files.hpp"

namespace riskway::test {

/// Copies floor.toml, a robot in two rooms, with its map floor.yaml and floor.pgm. Returns the scenario's path.
inline std::filesystem::path copy_floor_to(const TemporaryFolder& folder) {
  for (const std::string name : {"floor.toml", "floor.yaml", "floor.pgm"}) {
    copy(project_file("tests/samples/inputs/" + name), folder / name);
  }
  return folder / "floor.toml";
}

/// A table for a fixed obstacle, with the keys of its shape.
inline std::string obstacle(const std::string& id, const std::string& keys) {
  return "[[obstacle]]\nid = '" + id + "'\n" + keys + "\n";
}

}  // namespace riskway::test
