#pragma once

#include <filesystem>
#include <pugixml.hpp>
#include <string>
#include <vector>

#include "planner/base/limits.hpp"
#include "sim/base/input.hpp"

namespace riskway {

class XmlFile;

/// An XML element that can say where it is. All that reads it throws InputError.
struct Element {
  pugi::xml_node node;
  const XmlFile* source;

  /// "file:line: <name>"
  [[nodiscard]] std::string origin() const;
  [[nodiscard]] InputError error(std::string_view problem) const;
  [[nodiscard]] bool has(const char* name) const { return !node.child(name).empty(); }
  [[nodiscard]] Element operator[](const char* name) const;
  [[nodiscard]] std::vector<Element> all(const char* name) const;
  /// Those in the child `group`, which may be missing.
  [[nodiscard]] std::vector<Element> all(const char* group, const char* name) const;

  [[nodiscard]] std::string text() const;
  [[nodiscard]] std::string attribute(const char* name) const;
  /// Empty if it is missing.
  [[nodiscard]] std::string_view optional_attribute(const char* name) const { return node.attribute(name).value(); }
  /// Of the element's text, or of an attribute.
  [[nodiscard]] double number(const char* attribute_name = nullptr, double bound = max_coordinate) const;
};

/// A parsed file, which its elements point into.
class XmlFile {
 public:
  /// Throws InputError unless it is well-formed, and at most that large.
  XmlFile(std::filesystem::path file, int max_megabytes);
  XmlFile(const XmlFile&) = delete;
  XmlFile& operator=(const XmlFile&) = delete;

  [[nodiscard]] Element root() const { return {document_.document_element(), this}; }
  [[nodiscard]] const std::filesystem::path& path() const { return file_; }
  /// "file:line"
  [[nodiscard]] std::string origin(std::ptrdiff_t offset) const;

 private:
  std::filesystem::path file_;
  std::vector<std::ptrdiff_t> line_ends_;
  pugi::xml_document document_;
};

}  // namespace riskway
