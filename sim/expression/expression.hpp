#pragma once

#include <cmath>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "sim/scenario/event.hpp"

namespace riskway {

/// What the names in an expression may refer to.
struct ExpressionScope {
  std::map<std::string, double, std::less<>> parameters;
  bool is_running = false;  ///< whether there is a run to ask about
  std::vector<std::string> actors{};
  std::vector<std::string> regions{};
  std::vector<std::string> events{};
  std::vector<std::string> signals{};
};

/// Throws std::invalid_argument, naming what is malformed or unknown.
Expression parse_expression(std::string_view text, const ExpressionScope& scope);

/// The words of a text that could be parameters.
std::vector<std::string> names_in(std::string_view text);

/// Whether an expression could refer to a parameter of this name.
bool is_free_name(std::string_view name);

/// NaN, which stands for a value of an absent actor, is not.
inline bool is_true(double value) { return std::abs(value) > 0; }

/// An expression that is ready to be evaluated many times, by one thread.
class Evaluator {
 public:
  explicit Evaluator(const Expression& expression);
  Evaluator(const Evaluator& other);
  Evaluator(Evaluator&&) noexcept;
  Evaluator& operator=(const Evaluator&) = delete;
  Evaluator& operator=(Evaluator&&) noexcept;
  ~Evaluator();

  double operator()(const std::function<double(const Query&)>& answer = {});

 private:
  struct Parser;
  std::unique_ptr<Parser> parser_;
};

}  // namespace riskway
