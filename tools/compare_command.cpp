#include "sim/campaign/comparison.hpp"
#include "tools/commands.hpp"

namespace riskway {

ExitStatus compare_command(const CompareArguments& arguments) {
  const CompareOptions options{arguments.level, arguments.tolerance};
  const auto [differences, warnings] = compare_campaigns(arguments.first, arguments.second, options);
  print_warnings(warnings);
  std::cout << (arguments.json ? comparison_document(differences, options) : comparison_text(differences, options));
  return std::ranges::any_of(differences, &Difference::is_regression) ? ExitStatus::unmet_expectation
                                                                      : ExitStatus::success;
}

}  // namespace riskway
