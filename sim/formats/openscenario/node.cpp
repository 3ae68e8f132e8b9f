#include "sim/formats/openscenario/node.hpp"

#include <fmt/format.h>

#include <cmath>

namespace riskway::openscenario {
namespace {

/// Why the value is none of the declared type; empty if it is one.
std::string_view type_fault(const Node& declaration, const std::string& value) {
  enum class Type : std::uint8_t { text, date, real, truth, whole, integer, natural, short_natural };
  const auto type = declaration.one_of<Type>(
      "parameterType", {"string", "dateTime", "double", "boolean", "int", "integer", "unsignedInt", "unsignedShort"});
  const std::optional<double> number = number_in(value);
  if (type <= Type::date) return "";
  if (type == Type::truth) return number == 0 || number == 1 ? "" : "true or false";
  if (!number) return "a number";
  if (type >= Type::whole && *number != std::floor(*number)) return "a whole number";
  return type >= Type::natural && *number < 0 ? "0 or more" : "";
}

/// One group must hold in full.
void check_constraints(const Node& declaration, const std::string& name, const std::string& origin) {
  const std::string& value = declaration.scope->at(name);
  const std::vector<Node> groups = declaration.all("ConstraintGroup");
  const auto holds = [&](const Node& constraint) {
    return storyboard::holds(constraint.rule(), value_in(value), value_in(constraint.text("value")));
  };
  const auto all_hold = [&](const Node& group) { return std::ranges::all_of(group.all("ValueConstraint"), holds); };
  if (groups.empty() || std::ranges::any_of(groups, all_hold)) return;
  std::vector<std::string> wanted;
  for (const Node& group : groups) {
    std::vector<std::string> parts;
    for (const Node& constraint : group.all("ValueConstraint"))
      parts.push_back(constraint.text("rule") + " " + quoted_input(constraint.text("value")));
    wanted.push_back(fmt::format("{}", fmt::join(parts, " and ")));
  }
  throw ConstraintError(fmt::format("{}: {} is {}{}, but must be {}", declaration.element.origin(), quoted_input(name),
                                    quoted_input(value), origin.empty() ? "" : " (from " + origin + ")",
                                    fmt::join(wanted, ", or ")));
}

/// No two of the standard's names that may stand side by side are this alike.
bool is_misspelling(std::string_view written, std::string_view wanted) {
  if (written == wanted || wanted.size() < 5 || written.size() > wanted.size() + 2) return false;
  if (lower_case(written.substr(0, 2)) != lower_case(wanted.substr(0, 2))) return false;  // as dLane and dsLane
  const bool is_long = wanted.size() >= 12 && written.starts_with(wanted.substr(0, 4));
  return edit_distance(lower_case(written), lower_case(wanted)) <= (is_long ? 2 : 1);
}

template <class Parts>
void refuse_misspelling(const Node& node, const Parts& parts, std::string_view wanted) {
  for (const auto& part : parts) {
    if (is_misspelling(part.name(), wanted))
      throw node.error(fmt::format("{} is unknown here; did you mean '{}'?", quoted_input(part.name()), wanted));
  }
}

}  // namespace

bool Node::has(const char* child) const {
  if (element.has(child)) return true;
  refuse_misspelling(*this, element.node.children(), child);
  return false;
}

bool Node::gives(const char* attribute) const {
  if (!element.node.attribute(attribute).empty()) return true;
  refuse_misspelling(*this, element.node.attributes(), attribute);
  return false;
}

std::vector<Node> Node::children() const {
  std::vector<Node> nodes;
  for (const pugi::xml_node& child : element.node.children()) {
    if (child.type() == pugi::node_element) nodes.push_back({{child, element.source}, scope});
  }
  return nodes;
}

std::vector<Node> Node::all(const char* child) const {
  refuse_misspelling(*this, element.node.children(), child);
  std::vector<Node> nodes;
  for (const Element& one : element.all(child)) nodes.push_back({one, scope});
  return nodes;
}

std::vector<Node> Node::all(const char* group, const char* child) const {
  return has(group) ? (*this)[group].all(child) : std::vector<Node>();
}

Node Node::choice() const {
  std::vector<Node> nodes = children();
  if (nodes.size() != 1) throw error(fmt::format("it must hold one element, not {}", nodes.size()));
  return nodes.front();
}

void Node::allow(std::initializer_list<std::string_view> names) const {
  for (const Node& child : children()) {
    if (std::ranges::count(names, child.name()) == 0)
      throw child.error(fmt::format("this is not supported in <{}>", name()));
  }
}

std::string Node::text(const char* attribute) const {
  const std::string written = element.attribute(attribute);
  try {
    return resolved(written, *scope);
  } catch (const std::invalid_argument& problem) {
    throw error(fmt::format("{}={}: {}", attribute, quoted_input(written), problem.what()));
  }
}

double Node::number(const char* attribute, const Range& range) const {
  const std::string value = text(attribute);
  const std::optional<double> number = number_in(value);
  if (!number)
    throw error(fmt::format("{} is {}, which is no plain number such as 7.5", attribute, quoted_input(value)));
  if (range.holds(*number)) return *number;
  throw error(fmt::format("{} is {:g}, but must be from {:g} to {:g}", attribute, *number, range.low, range.high));
}

std::optional<double> Node::optional_number(const char* attribute, const Range& range) const {
  return gives(attribute) ? std::optional(number(attribute, range)) : std::nullopt;
}

int Node::whole_number(const char* attribute, const Range& range) const {
  const double value = number(attribute, range);
  if (value != std::floor(value)) throw error(fmt::format("{} is {:g}, but must be whole", attribute, value));
  return static_cast<int>(value);
}

bool Node::flag(const char* attribute) const {
  return gives(attribute) && index_in(attribute, {"false", "true", "0", "1"}) % 2 == 1;
}

storyboard::Rule Node::rule() const {
  return one_of<storyboard::Rule>(
      "rule", {"equalTo", "notEqualTo", "greaterThan", "greaterOrEqual", "lessThan", "lessOrEqual"});
}

std::size_t Node::index_in(const char* attribute, std::initializer_list<std::string_view> names) const {
  const std::string value = text(attribute);
  const auto* found = std::ranges::find(names, value);
  if (found != names.end()) return found - names.begin();
  throw error(fmt::format("{} is {}, but must be one of {}", attribute, quoted_input(value), fmt::join(names, ", ")));
}

Node Node::declared(const Assignments& assignments) const {
  const auto inner = std::make_shared<Scope>(Scope{{}, scope});
  Node node{element, inner};
  const std::vector<Node> declarations = node.all("ParameterDeclarations", "ParameterDeclaration");
  std::vector<std::string> names;
  names.reserve(declarations.size());
  for (const Node& declaration : declarations) names.push_back(parameter_name(declaration, "name"));
  for (const auto& [name, assignment] : assignments) {
    if (std::ranges::count(names, name) == 0)
      throw InputError(fmt::format("{}: {}", assignment.origin, unknown_name("parameter", name, names)));
  }
  const auto origin_of = [&](const std::string& name) {
    return assignments.contains(name) ? assignments.at(name).origin : "";
  };
  for (std::size_t k = 0; k < names.size(); ++k) {
    const std::string& name = names[k];
    std::string value = assignments.contains(name) ? assignments.at(name).value : declarations[k].text("value");
    try {
      if (assignments.contains(name)) value = resolved(value, *inner);
    } catch (const std::invalid_argument& problem) {
      throw InputError(fmt::format("{}: {}", origin_of(name), problem.what()));
    }
    if (const std::string_view wanted = type_fault(declarations[k], value); !wanted.empty()) {
      throw InputError(fmt::format("{}: {} is {}, but must be {}",
                                   assignments.contains(name) ? origin_of(name) : declarations[k].element.origin(),
                                   quoted_input(name), quoted_input(value), wanted));
    }
    if (inner->values.emplace(name, value).first->second != value)
      throw declarations[k].error(quoted_input(name) + " is declared twice, with different values");
  }
  for (std::size_t k = 0; k < names.size(); ++k) check_constraints(declarations[k], names[k], origin_of(names[k]));
  return node;
}

std::string parameter_name(const Node& node, const char* attribute) {
  const std::string name = node.element.attribute(attribute);
  return name.substr(name.starts_with('$') ? 1 : 0);
}

std::filesystem::path Node::path(const char* attribute) const {
  std::string written = text(attribute);
  std::ranges::replace(written, '\\', '/');
  return (element.source->path().parent_path() / written).lexically_normal();
}

Node root_of(const XmlFile& file) {
  constexpr int newest_minor = 3;
  Node root{file.root()};
  if (root.name() != "OpenSCENARIO") throw root.error("an OpenSCENARIO file starts with <OpenSCENARIO>");
  const Node header = root["FileHeader"];
  const int major = header.whole_number("revMajor");
  const int minor = header.whole_number("revMinor");
  if (major != 1 || minor > newest_minor)
    throw header.error(fmt::format("this is version {}.{}; riskway reads 1.0 to 1.{}", major, minor, newest_minor));
  return root;
}

}  // namespace riskway::openscenario
