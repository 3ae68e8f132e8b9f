#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace riskway {

/// What an expression can ask about a running scenario.
enum class QueryKind : std::uint8_t { time, x, y, speed, distance, ttc, headway, inside, happened };

struct Query {
  QueryKind kind = QueryKind::time;
  std::array<std::string, 2> ids;
};

/// What the names in an expression may refer to.
struct ExpressionScope {
  std::map<std::string, double, std::less<>> parameters;
  bool is_running = false;  ///< whether there is a run to ask about
  std::vector<std::string> actors{};
  std::vector<std::string> regions{};
  std::vector<std::string> events{};
};

/// Arithmetic, comparisons and logic on parameters and queries. False is 0 and true is 1.
struct Expression {
  std::string text;     ///< as written
  std::string formula;  ///< for muParser: parameters are numbers, and query k is the variable _qk
  std::vector<Query> queries;

  static Expression constant(double value);
};

/// Throws std::invalid_argument, naming what is malformed or unknown.
Expression parse_expression(std::string_view text, const ExpressionScope& scope);

/// The words of a text that could be parameters.
std::vector<std::string> names_in(std::string_view text);

/// Whether an expression could refer to a parameter of this name.
bool is_free_name(std::string_view name);

/// An expression that is ready to be evaluated many times, by one thread.
class Evaluator {
 public:
  explicit Evaluator(const Expression& expression);
  Evaluator(Evaluator&&) noexcept;
  Evaluator& operator=(Evaluator&&) noexcept;
  ~Evaluator();

  double operator()(const std::function<double(const Query&)>& answer = {});

 private:
  struct Parser;
  std::unique_ptr<Parser> parser_;
};

}  // namespace riskway
