#pragma once

#include <span>

#include "sim/formats/openscenario/parameters.hpp"
#include "sim/formats/xml/element.hpp"
#include "sim/storyboard/condition.hpp"

namespace riskway::openscenario {

/// A parameter's value is outside its constraints.
class ConstraintError : public InputError {
 public:
  using InputError::InputError;
};

/// Any number that a file may state, any that is not negative, and any above 0.
inline constexpr Range any_number{-1e12, 1e12};
inline constexpr Range not_negative{0, 1e12};
inline constexpr Range positive{1e-9, 1e12};

/// An element with the parameters that it sees. Its attributes come with those worked in. Its functions throw
/// InputError.
struct Node {
  Element element;
  std::shared_ptr<const Scope> scope = std::make_shared<const Scope>();

  [[nodiscard]] std::string_view name() const { return element.node.name(); }
  [[nodiscard]] InputError error(std::string_view problem) const { return element.error(problem); }
  [[nodiscard]] InputError unsupported() const { return error("this is not supported"); }

  /// This, `all` and `gives` refuse a misspelling of the name, which would otherwise pass for something left out.
  [[nodiscard]] bool has(const char* child) const;
  [[nodiscard]] Node operator[](const char* child) const { return {element[child], scope}; }
  [[nodiscard]] std::vector<Node> children() const;
  [[nodiscard]] std::vector<Node> all(const char* child) const;
  /// Those in the child `group`, which may be missing.
  [[nodiscard]] std::vector<Node> all(const char* group, const char* child) const;
  /// The child of an element that holds one of several kinds.
  [[nodiscard]] Node choice() const;
  /// Refuses any other child, so that nothing is dropped in silence.
  void allow(std::initializer_list<std::string_view> names) const;

  [[nodiscard]] bool gives(const char* attribute) const;
  [[nodiscard]] std::string text(const char* attribute) const;
  /// Relative to the file that holds it. Backslashes count as slashes.
  [[nodiscard]] std::filesystem::path path(const char* attribute) const;
  [[nodiscard]] double number(const char* attribute, const Range& range = any_number) const;
  [[nodiscard]] std::optional<double> optional_number(const char* attribute, const Range& range = any_number) const;
  [[nodiscard]] double number_or(const char* attribute, double otherwise, const Range& range = any_number) const {
    return optional_number(attribute, range).value_or(otherwise);
  }
  [[nodiscard]] int whole_number(const char* attribute, const Range& range = {-1000, 1000}) const;
  /// False if it is missing.
  [[nodiscard]] bool flag(const char* attribute) const;
  [[nodiscard]] storyboard::Rule rule() const;

  /// The enumerator with the index of the attribute's value among the names.
  template <class Enum>
  [[nodiscard]] Enum one_of(const char* attribute, std::initializer_list<std::string_view> names) const {
    return static_cast<Enum>(index_in(attribute, names));
  }
  [[nodiscard]] std::size_t index_in(const char* attribute, std::initializer_list<std::string_view> names) const;

  /// The same element, with its own declarations in its scope. The assignments replace their values.
  /// Throws ConstraintError if one breaks its constraints.
  [[nodiscard]] Node declared(const Assignments& assignments = {}) const;
};

/// The name in an attribute that declares or assigns a parameter, which old files write with a `$`.
std::string parameter_name(const Node& node, const char* attribute);

/// The root of an OpenSCENARIO file of a version that can be read.
Node root_of(const XmlFile& file);

inline constexpr int max_file_megabytes = 50;

}  // namespace riskway::openscenario
