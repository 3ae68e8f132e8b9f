#include <fmt/format.h>

#include "sim/formats/toml/document.hpp"
#include "sim/formats/toml/sections.hpp"

namespace riskway {

void read_prediction_file(const NamedTable& root, PredictionSettings& prediction) {
  if (!root.has("prediction.file")) return;
  const toml::node& path = *root.table.at_path("prediction.file").node();
  if (!path.is_string()) throw root.error("prediction.file", "must be a path in quotes");
  std::vector<Setting> settings = settings_of(prediction.models);
  try {
    const toml::table document = parse_toml_file(file_named_by(path));
    check_format(document);
    NamedTable{document, "", root.scope}.read(settings, std::array<std::string, 1>{"format"});
  } catch (const InputError& error) {
    throw root.error("prediction.file", error.what());
  }
}

}  // namespace riskway
