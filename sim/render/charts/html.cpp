#include "sim/render/charts/html.hpp"

#include <fmt/format.h>

#include "sim/render/charts/style.hpp"

namespace riskway {

std::string html_text(std::string_view text) {
  std::string html;
  for (const char letter : text) {
    if (std::string_view("<>&\"'").find(letter) != std::string_view::npos) {
      html += fmt::format("&#{};", static_cast<int>(letter));
    } else {
      html += static_cast<unsigned char>(letter) < ' ' ? ' ' : letter;
    }
  }
  return html;
}

std::string html_page(std::string_view opening, std::string_view title, std::string_view body) {
  return fmt::format(R"html({0}
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{1}</title>
<style>{2}{3}</style>
</head>
<body><main>
<h1>{1}</h1>
{4}</main></body>
</html>
)html",
                     opening, html_text(title), page_style, chart_style, body);
}

}  // namespace riskway
