#include "tools/cli/number_list.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <sstream>

#include "sim/base/input.hpp"

namespace riskway {

std::vector<double> number_list(std::string_view option, std::string_view text, std::string_view form,
                                bool one_for_both) {
  const auto refuse = [&] {
    return InputError(fmt::format("{} must be {}, not {}", option, form, quoted_input(text)));
  };
  std::istringstream stream{std::string(text)};
  std::vector<double> numbers;
  for (char comma = ','; comma == ',';) {
    if (!(stream >> numbers.emplace_back()) || !std::isfinite(numbers.back())) throw refuse();
    if (!(stream >> comma)) break;
  }
  if (one_for_both && numbers.size() == 1) numbers.push_back(numbers[0]);
  const std::string_view pattern = form.substr(0, form.find(' '));
  if (!stream.eof() || std::ssize(numbers) != std::ranges::count(pattern, ',') + 1) throw refuse();
  return numbers;
}

}  // namespace riskway
