#pragma once

#include <toml++/toml.h>

#include <string>

namespace riskway {

/// A scenario's document as a person would lay it out. toml++'s own writer gives numbers such as 0.10000000000000001.
std::string document_text(const toml::table& document);

}  // namespace riskway
