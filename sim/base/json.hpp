#pragma once

#include <algorithm>
#include <nlohmann/json.hpp>
#include <stdexcept>
#include <string>

#include "sim/base/statistics.hpp"

namespace riskway {

using Json = nlohmann::ordered_json;

inline Json estimate_json(const Estimate& estimate) {
  return {{"value", estimate.value}, {"interval", {estimate.lower, estimate.upper}}};
}

/// The place in nested objects that a dotted key names. It is created if need be.
inline Json& at_dotted_key(Json& root, std::string key) {
  std::ranges::replace(key, '.', '/');
  return root[Json::json_pointer("/" + key)];
}

/// Throws as Json::parse does, and std::invalid_argument for nesting so deep that a copy could overflow the stack.
inline Json parse_json(std::string_view text) {
  int depth = 0;
  bool is_quoted = false;
  for (std::size_t k = 0; k < text.size(); ++k) {
    const char letter = text[k];
    if (letter == '\\') ++k;
    is_quoted = is_quoted != (letter == '"');
    if (is_quoted) continue;
    if (letter == ']' || letter == '}') --depth;
    if ((letter == '[' || letter == '{') && ++depth > 64) throw std::invalid_argument("it is nested over 64 deep");
  }
  return Json::parse(text);
}

/// A name that came from a file's name need not be UTF-8; its bad bytes are replaced.
inline std::string json_text(const Json& json, int indent = -1) {
  return json.dump(indent, ' ', false, Json::error_handler_t::replace);
}

}  // namespace riskway
