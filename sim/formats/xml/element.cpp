#include "sim/formats/xml/element.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "planner/base/limits.hpp"

namespace riskway {

namespace {

/// Empty if the file declares none.
std::string declared_encoding(std::string_view text) {
  pugi::xml_document opening;
  const std::size_t end = text.starts_with("<?xml") ? text.find('>') + 1 : 0;
  opening.load_buffer(text.data(), end, pugi::parse_declaration | pugi::parse_fragment, pugi::encoding_utf8);
  return opening.first_child().attribute("encoding").value();
}

}  // namespace

XmlFile::XmlFile(std::filesystem::path file, int max_megabytes) : file_(std::move(file)) {
  std::string text = read_text_file(file_, max_megabytes);
  if (const std::string encoding = declared_encoding(text);
      !encoding.empty() && !lower_case(encoding).starts_with("utf")) {
    std::optional<std::string> decoded = as_utf8(std::move(text), encoding);
    if (!decoded)
      throw InputError(fmt::format("{}:1: it cannot be read in the encoding {} that it declares; save it as UTF-8",
                                   file_.string(), quoted_input(encoding)));
    text = std::move(*decoded);
  }
  for (std::size_t end = text.find('\n'); end != std::string::npos; end = text.find('\n', end + 1))
    line_ends_.push_back(static_cast<std::ptrdiff_t>(end));
  const pugi::xml_parse_result parsed = document_.load_buffer(
      text.data(), text.size(), pugi::parse_default | pugi::parse_trim_pcdata, pugi::encoding_utf8);
  if (!parsed) throw InputError(fmt::format("{}: not valid XML: {}", origin(parsed.offset), parsed.description()));
}

std::string XmlFile::origin(std::ptrdiff_t offset) const {
  return fmt::format("{}:{}", file_.string(), 1 + (std::ranges::lower_bound(line_ends_, offset) - line_ends_.begin()));
}

std::string Element::origin() const {
  return fmt::format("{}: <{}>", source->origin(node.offset_debug()), node.name());
}

InputError Element::error(std::string_view problem) const {
  return InputError{fmt::format("{}: {}", origin(), problem)};
}

Element Element::operator[](const char* name) const {
  if (!has(name)) throw error(fmt::format("<{}> is missing", name));
  return {node.child(name), source};
}

std::vector<Element> Element::all(const char* name) const {
  std::vector<Element> children;
  for (const pugi::xml_node& child : node.children(name)) children.push_back({child, source});
  return children;
}

std::vector<Element> Element::all(const char* group, const char* name) const {
  return Element{node.child(group), source}.all(name);
}

std::string Element::text() const { return node.child_value(); }

std::string Element::attribute(const char* name) const {
  if (node.attribute(name).empty()) throw error(fmt::format("the attribute {} is missing", name));
  const char* value = node.attribute(name).value();
  std::optional<std::string> text = as_utf8(value);
  if (!text) throw error(not_utf8(value));
  return std::move(*text);
}

double Element::number(const char* attribute_name, double bound) const {
  const std::string written = attribute_name != nullptr ? attribute(attribute_name) : text();
  const std::string_view digits = std::string_view(written).substr(written.starts_with('+') ? 1 : 0);
  double value = 0;
  const auto [end, failure] = std::from_chars(digits.begin(), digits.end(), value);
  if (failure == std::errc() && end == digits.end() && std::abs(value) <= bound) return value;
  const std::string name = attribute_name != nullptr ? attribute_name + std::string(" = ") : "";
  throw error(
      fmt::format("{}{} is not a number within {:g} of 0, with a decimal point", name, quoted_input(written), bound));
}

}  // namespace riskway
