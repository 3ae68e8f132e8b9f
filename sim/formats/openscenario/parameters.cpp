#include "sim/formats/openscenario/parameters.hpp"

#include <fmt/format.h>
#include <muParser.h>

#include <charconv>
#include <cmath>

#include "sim/base/input.hpp"

namespace riskway::openscenario {
namespace {

/// muParser with the standard's words. It has the other functions already.
mu::Parser make_parser() {
  mu::Parser parser;
  parser.ClearConst();
  for (const auto& [name, value] : {std::pair("pi", pi), {"true", 1}, {"false", 0}}) parser.DefineConst(name, value);
  parser.DefineFun("round", +[](double value) { return std::round(value); });
  parser.DefineFun("floor", +[](double value) { return std::floor(value); });
  parser.DefineFun("ceil", +[](double value) { return std::ceil(value); });
  parser.DefineFun("pow", +[](double base, double exponent) { return std::pow(base, exponent); });
  parser.DefineOprtChars("%adnor");
  parser.DefineOprt("%", [](double a, double b) { return std::fmod(a, b); }, mu::prMUL_DIV);
  parser.DefineOprt("and", [](double a, double b) { return a != 0 && b != 0 ? 1.0 : 0.0; }, mu::prLAND);
  parser.DefineOprt("or", [](double a, double b) { return a != 0 || b != 0 ? 1.0 : 0.0; }, mu::prLOR);
  parser.DefineInfixOprtChars("+-not");
  parser.DefineInfixOprt("not", [](double value) { return value == 0 ? 1.0 : 0.0; });
  return parser;
}

/// With the parameters' values in place of their names.
std::string formula_of(std::string_view expression, const Scope& scope) {
  constexpr std::size_t longest = 4000;
  constexpr int deepest = 64;
  if (expression.size() > longest) throw std::invalid_argument(fmt::format("it has more than {} characters", longest));
  const auto is_in_name = [](unsigned char letter) { return std::isalnum(letter) != 0 || letter == '_'; };
  std::string formula;
  for (int depth = 0; !expression.empty();) {
    const char letter = expression.front();
    expression.remove_prefix(1);
    depth += static_cast<int>(letter == '(') - static_cast<int>(letter == ')');
    if (depth > deepest) throw std::invalid_argument(fmt::format("it has brackets more than {} deep", deepest));
    // muParser wants a function's bracket right after its name.
    if (letter == '(') formula.erase(formula.find_last_not_of(' ') + 1);
    if (letter != '$') {
      formula += letter;
      continue;
    }
    const std::string_view name(expression.begin(), std::ranges::find_if_not(expression, is_in_name));
    expression.remove_prefix(name.size());
    const std::optional<double> number = number_in(scope.at(name));
    if (!number)
      throw std::invalid_argument(fmt::format("{} is {}, which is no number", name, quoted_input(scope.at(name))));
    formula += fmt::format(" ({})", *number);
  }
  return formula;
}

double evaluate(std::string_view expression, const Scope& scope) {
  thread_local mu::Parser parser = make_parser();
  try {
    parser.SetExpr(formula_of(expression, scope));
    const double value = parser.Eval();
    if (parser.GetNumResults() != 1) throw std::invalid_argument("a comma is no decimal mark; use a point");
    if (!std::isfinite(value)) throw std::invalid_argument(fmt::format("it comes to {}", value));
    return value + 0.0;
  } catch (const mu::ParserError& error) {
    const std::string token = error.GetToken().substr(0, error.GetToken().find_first_of(" ("));
    throw std::invalid_argument("it is not a well-formed expression" +
                                (token.empty() ? "" : ", at " + quoted_input(token) + "; a parameter needs its $"));
  }
}

}  // namespace

const std::string& Scope::at(std::string_view name) const {
  for (const Scope* scope = this; scope != nullptr; scope = scope->outer.get()) {
    if (const auto found = scope->values.find(name); found != scope->values.end()) return found->second;
  }
  std::vector<std::string> names;
  for (const Scope* scope = this; scope != nullptr; scope = scope->outer.get()) {
    for (const auto& entry : scope->values) names.push_back(entry.first);
  }
  throw std::invalid_argument(unknown_name("parameter", name, names));
}

std::string resolved(std::string_view text, const Scope& scope) {
  if (!text.starts_with('$')) return std::string(text);
  if (!text.starts_with("${") && text.find_first_of(" */+(") != std::string_view::npos)
    throw std::invalid_argument("write an expression as ${...}");
  if (!text.starts_with("${")) return scope.at(text.substr(1));
  if (!text.ends_with('}')) throw std::invalid_argument("an expression ends with }");
  return fmt::format("{}", evaluate(text.substr(2, text.size() - 3), scope));
}

std::optional<double> number_in(std::string_view text) {
  if (text == "true" || text == "false") return text == "true" ? 1 : 0;
  text.remove_prefix(std::min(text.find_first_not_of(" +"), text.size()));
  text = text.substr(0, text.find_last_not_of(' ') + 1);
  double value = 0;
  const auto [end, failure] = std::from_chars(text.begin(), text.end(), value);
  return failure == std::errc() && end == text.end() && std::isfinite(value) ? std::optional(value) : std::nullopt;
}

storyboard::Value value_in(const std::string& text) {
  const std::optional<double> number = number_in(text);
  return number ? storyboard::Value(*number) : storyboard::Value(text);
}

}  // namespace riskway::openscenario
