#pragma once

#include <string>
#include <string_view>

namespace riskway {

/// Stays text in HTML and SVG, whatever it holds.
std::string html_text(std::string_view text);

/// A page that needs no other file. `opening` is its doctype and a comment that says what it is.
std::string html_page(std::string_view opening, std::string_view title, std::string_view body);

}  // namespace riskway
