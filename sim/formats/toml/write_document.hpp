#pragma once

#include <toml++/toml.h>

#include <string>

namespace riskway {

/// A scenario's document as a person would lay it out. toml++'s own writer either gives 0.1 as 0.10000000000000001
/// or, with relaxed precision, rounds a UTM coordinate to the metre. It also sorts `format` and `id` among the rest.
std::string document_text(const toml::table& document);

}  // namespace riskway
