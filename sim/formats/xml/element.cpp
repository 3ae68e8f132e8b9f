#include "sim/formats/xml/element.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "sim/base/limits.hpp"

namespace riskway {

XmlFile::XmlFile(std::filesystem::path file, int max_megabytes)
    : file_(std::move(file)), text_(read_text_file(file_, max_megabytes)) {
  const pugi::xml_parse_result parsed = document_.load_buffer(
      text_.data(), text_.size(), pugi::parse_default | pugi::parse_trim_pcdata, pugi::encoding_utf8);
  if (!parsed) throw error(parsed.offset, fmt::format("not valid XML: {}", parsed.description()));
}

InputError XmlFile::error(std::ptrdiff_t offset, std::string_view problem) const {
  const auto line =
      1 + std::count(text_.begin(), text_.begin() + std::clamp<std::ptrdiff_t>(offset, 0, std::ssize(text_)), '\n');
  return InputError{fmt::format("{}:{}: {}", file_.string(), line, problem)};
}

InputError Element::error(std::string_view problem) const {
  return source->error(node.offset_debug(), fmt::format("<{}>: {}", node.name(), problem));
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
  return node.attribute(name).value();
}

double Element::number(const char* attribute_name) const {
  const std::string written = attribute_name != nullptr ? attribute(attribute_name) : text();
  const std::string_view digits = std::string_view(written).substr(written.starts_with('+') ? 1 : 0);
  double value = 0;
  const auto [end, failure] = std::from_chars(digits.begin(), digits.end(), value);
  if (failure == std::errc() && end == digits.end() && std::abs(value) <= max_coordinate) return value;
  throw error(
      fmt::format("{} is not a number within {:g} of 0, with a decimal point", quoted_input(written), max_coordinate));
}

}  // namespace riskway
