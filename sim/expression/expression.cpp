#include "sim/expression/expression.hpp"

#include <fmt/format.h>
#include <muParser.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <cmath>
#include <span>
#include <stdexcept>

#include "sim/base/input.hpp"

namespace riskway {
namespace {

/// `takes` has a letter for each argument: an actor, a region, an event or a signal.
struct QueryForm {
  std::string_view name;
  std::string_view takes;
  std::string_view example;
};

/// Indexed by QueryKind.
constexpr std::array<QueryForm, 12> query_forms{{{"time", "", "time"},
                                                 {"x", "a", "x(ego)"},
                                                 {"y", "a", "y(ego)"},
                                                 {"speed", "a", "speed(ego)"},
                                                 {"distance", "aa", "distance(ego, ACTOR)"},
                                                 {"ttc", "aa", "ttc(ego, ACTOR)"},
                                                 {"headway", "aa", "headway(ego, ACTOR)"},
                                                 {"inside", "ar", "inside(ego, REGION)"},
                                                 {"happened", "e", "happened(EVENT)"},
                                                 {"is_red", "s", "is_red(SIGNAL)"},
                                                 {"is_yellow", "s", "is_yellow(SIGNAL)"},
                                                 {"is_green", "s", "is_green(SIGNAL)"}}};

/// Our words and muParser's.
constexpr std::array<std::array<std::string_view, 2>, 15> built_in_words{{{"and", "and"},
                                                                          {"or", "or"},
                                                                          {"not", "!"},
                                                                          {"true", "1"},
                                                                          {"false", "0"},
                                                                          {"pi", "3.141592653589793"},
                                                                          {"abs", "abs"},
                                                                          {"min", "min"},
                                                                          {"max", "max"},
                                                                          {"sqrt", "sqrt"},
                                                                          {"exp", "exp"},
                                                                          {"log", "ln"},
                                                                          {"sin", "sin"},
                                                                          {"cos", "cos"},
                                                                          {"tan", "tan"}}};

auto built_in(std::string_view word) {
  return std::ranges::find(built_in_words, word, [](const auto& pair) { return pair[0]; });
}

bool is_word_letter(unsigned char letter) { return std::isalnum(letter) != 0 || letter == '_'; }
bool is_name(std::string_view token) { return is_word_letter(token[0]) && (token[0] < '0' || token[0] > '9'); }

std::string_view without_padding(std::string_view text, std::string_view padding = " \t\r\n") {
  text.remove_prefix(std::min(text.find_first_not_of(padding), text.size()));
  return text.substr(0, text.find_last_not_of(padding) + 1);
}

/// Removes and returns the first word, number or sign. The text must not be blank.
std::string_view take_token(std::string_view& text) {
  text = without_padding(text);
  std::size_t size = std::ranges::find_if_not(text, is_word_letter) - text.begin();
  if (!is_name(text)) {
    constexpr std::string_view digits = "0123456789.";
    size = std::min(text.find_first_not_of(digits), text.size());
    if (size > 0 && size + 1 < text.size() && (text[size] == 'e' || text[size] == 'E')) {
      size = std::min(text.find_first_not_of(digits, size + 2), text.size());
    }
  }
  if (size == 0) size = text.size() > 1 && text[1] == '=' && std::string_view("<>=!").find(text[0]) < 4 ? 2 : 1;
  const std::string_view token = text.substr(0, size);
  text = without_padding(text.substr(size));
  return token;
}

/// Removes the arguments from the text. They are ids, in quotes or not.
Query take_query(const QueryForm& form, std::string_view& text, const ExpressionScope& scope) {
  if (!scope.is_running) {
    throw std::invalid_argument(
        fmt::format("'{}' is only known during the run, so only an event can use it", form.name));
  }
  Query query{static_cast<QueryKind>(&form - query_forms.data()), {}};
  for (std::size_t k = 0; k < form.takes.size(); ++k) {
    const std::size_t end = text.find_first_of(",)");
    if ((k == 0 && !text.starts_with('(')) || end == std::string_view::npos ||
        (text[end] == ')') != (k + 1 == form.takes.size())) {
      throw std::invalid_argument(fmt::format("write '{}' as in {}", form.name, form.example));
    }
    query.ids.at(k) = without_padding(text.substr(0, end), "( \t\r\n'\"");
    text.remove_prefix(end + 1);
    const auto require = [&](char letter, std::string_view kind, std::span<const std::string> known) {
      if (form.takes[k] == letter && std::ranges::count(known, query.ids[k]) == 0) {
        throw std::invalid_argument(unknown_name(kind, query.ids[k], known));
      }
    };
    require('a', "actor", scope.actors);
    require('r', "region", scope.regions);
    require('e', "event", scope.events);
    require('s', "signal", scope.signals);
  }
  return query;
}

std::string translate_name(std::string_view name, std::string_view& rest, const ExpressionScope& scope,
                           std::vector<Query>& queries) {
  if (const auto* word = built_in(name); word != built_in_words.end()) return std::string((*word)[1]);
  const auto parameter = scope.parameters.find(name);
  if (parameter != scope.parameters.end() && !rest.starts_with('(')) return fmt::format("({})", parameter->second);
  if (const auto* form = std::ranges::find(query_forms, name, &QueryForm::name); form != query_forms.end()) {
    queries.push_back(take_query(*form, rest, scope));
    return fmt::format("_q{}", queries.size() - 1);
  }
  std::vector<std::string> known;
  if (!rest.starts_with('(')) {
    for (const auto& entry : scope.parameters) known.push_back(entry.first);
    if (scope.is_running) known.emplace_back("time");
    throw std::invalid_argument(unknown_name("parameter", name, known));
  }
  for (const QueryForm& form : query_forms) known.emplace_back(form.name);
  for (const auto& word : built_in_words) known.emplace_back(word[0]);
  throw std::invalid_argument(unknown_name("function", name, known));
}

/// muParser would assign for `=`, and would read 1 < x < 2 as (1 < x) < 2, which is always true.
class SignCheck {
 public:
  void see(std::string_view token) {
    constexpr std::size_t deepest = 64;
    if (token == "=") throw std::invalid_argument("write == to compare, or better >= for a value that changes");
    if (token == "(") compared_.push_back(false);
    if (token == ")" && compared_.size() > 1) compared_.pop_back();
    if (compared_.size() > deepest) throw std::invalid_argument("there are too many brackets");
    if (token == "," && compared_.size() == 1) throw std::invalid_argument("a comma is no decimal mark; use a point");
    if (token == "and" || token == "or" || token == "," || token == "?" || token == ":") compared_.back() = false;
    if (token.starts_with('<') || token.starts_with('>') || token == "==" || token == "!=") {
      if (compared_.back()) throw std::invalid_argument("join two comparisons with 'and', as in 1 < a and a < 2");
      compared_.back() = true;
    } else if (token.size() == 1 && !is_word_letter(token[0]) && token.find_first_of("+-*/^(),?:") != 0) {
      throw std::invalid_argument(fmt::format("{} has no meaning here; the logic is 'and', 'or' and 'not'",
                                              static_cast<signed char>(token[0]) > 0 ? quoted_input(token) : "a sign"));
    }
  }

 private:
  std::vector<bool> compared_{false};  // for each open bracket
};

/// NaN if any value is.
template <class Order>
double first_by(const double* values, int count) {
  const std::span all(values, count);
  const auto unknown = std::ranges::find_if(all, [](double value) { return std::isnan(value); });
  return unknown != all.end() ? *unknown : *std::ranges::min_element(all, Order());
}

}  // namespace

Expression Expression::constant(double value) { return {fmt::format("{}", value), fmt::format("{}", value), {}}; }

Expression parse_expression(std::string_view text, const ExpressionScope& scope) {
  Expression expression{std::string(text), {}, {}};
  SignCheck signs;
  while (!without_padding(text).empty()) {
    const std::string_view token = take_token(text);
    signs.see(token);
    if (token == "?") expression.formula += " or 0";  // so that `is_true` decides
    // muParser wants a function's bracket right after its name.
    if (token != "(") expression.formula += ' ';
    expression.formula += is_name(token) ? translate_name(token, text, scope, expression.queries) : std::string(token);
  }
  try {
    Evaluator{expression}([](const Query&) { return 1.0; });
  } catch (const mu::ParserError& error) {
    const std::string_view token = without_padding(error.GetToken());
    const bool is_theirs = !token.empty() && expression.text.find(token) != std::string::npos;
    const bool unclosed = error.GetCode() == mu::ecMISSING_PARENS;
    throw std::invalid_argument(fmt::format("{} is not a well-formed expression{}{}", quoted_input(expression.text),
                                            unclosed ? ": a bracket is not closed" : "",
                                            is_theirs && !unclosed ? fmt::format(", at {}", quoted_input(token)) : ""));
  }
  return expression;
}

std::vector<std::string> names_in(std::string_view text) {
  std::vector<std::string> names;
  while (!without_padding(text).empty()) {
    if (const std::string_view token = take_token(text); is_name(token)) names.emplace_back(token);
  }
  return names;
}

bool is_free_name(std::string_view name) {
  return !name.empty() && is_name(name) && std::ranges::all_of(name, is_word_letter) && name != "time" &&
         built_in(name) == built_in_words.end();
}

struct Evaluator::Parser {
  mu::Parser parser;
  Expression expression;
  std::vector<double> answers;
};

Evaluator::Evaluator(const Expression& expression) : parser_(std::make_unique<Parser>()) {
  auto& [parser, source, answers] = *parser_;
  source = expression;
  answers.resize(expression.queries.size());
  parser.EnableOptimizer(false);
  // muParser's own logic takes NaN for true, and its min and max pass over it.
  parser.DefineOprt("and", [](double a, double b) { return is_true(a) && is_true(b) ? 1.0 : 0.0; }, mu::prLAND);
  parser.DefineOprt("or", [](double a, double b) { return is_true(a) || is_true(b) ? 1.0 : 0.0; }, mu::prLOR);
  parser.DefineInfixOprt("!", [](double value) { return is_true(value) ? 0.0 : 1.0; }, mu::prLAND + 1);
  parser.DefineFun("min", first_by<std::less<>>);
  parser.DefineFun("max", first_by<std::greater<>>);
  for (std::size_t k = 0; k < answers.size(); ++k) parser.DefineVar(fmt::format("_q{}", k), &answers[k]);
  parser.SetExpr(expression.formula);
}

Evaluator::Evaluator(const Evaluator& other) : Evaluator(other.parser_->expression) {}
Evaluator::Evaluator(Evaluator&&) noexcept = default;
Evaluator& Evaluator::operator=(Evaluator&&) noexcept = default;
Evaluator::~Evaluator() = default;

double Evaluator::operator()(const std::function<double(const Query&)>& answer) {
  std::ranges::transform(parser_->expression.queries, parser_->answers.begin(),
                         [&](const Query& query) { return answer(query); });
  return parser_->parser.Eval();
}

}  // namespace riskway
