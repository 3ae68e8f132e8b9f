#include <fmt/format.h>

#include <cmath>
#include <iostream>
#include <map>

#include "sim/occupancy/fit_series.hpp"
#include "sim/occupancy/map_file.hpp"
#include "sim/scenario/input.hpp"
#include "tools/commands.hpp"
#include "tools/fit_text.hpp"
#include "tools/number_list.hpp"

namespace riskway {
namespace {

std::array<int, 2> whole_pair(std::string_view option, std::string_view text, std::string_view form, int least,
                              int most) {
  const std::vector<double> numbers = number_list(option, text, form, /*one_for_both=*/true);
  for (const double number : numbers) {
    if (number == std::round(number) && number >= least && number <= most) continue;
    throw InputError(fmt::format("{} must be whole numbers from {} to {}, not {}", option, least, most, number));
  }
  return {static_cast<int>(numbers[0]), static_cast<int>(numbers[1])};
}

OccupancyLayout layout_of(const FitArguments& arguments) {
  OccupancyLayout layout{{}, {}, arguments.time_step, arguments.padding};
  if (arguments.cell)
    layout.cell.emplace(number_list("--cell", *arguments.cell, "DX,DY", /*one_for_both=*/true).data());
  if (arguments.origin) layout.origin.emplace(number_list("--origin", *arguments.origin, "X,Y").data());
  return layout;
}

void choose_weights(std::string text, FitRequest& request) {
  const std::map<std::string, WeightChoice> named{{"auto", WeightChoice::automatic},
                                                  {"min-mse", WeightChoice::min_mse},
                                                  {"min-tv", WeightChoice::min_tv},
                                                  {"balanced", WeightChoice::balanced}};
  std::ranges::replace(text, '_', '-');
  if (const auto found = named.find(lower_case(text)); found != named.end()) {
    request.weights = found->second;
    return;
  }
  const std::vector<double> weights = number_list("--weights", text, "MSE,TV,T or auto, min-mse, min-tv or balanced");
  request.options.weights = {weights[0], weights[1], weights[2]};
}

FitRequest request_of(const FitArguments& arguments, const Grid& grid) {
  constexpr int max_knots = 200;
  FitRequest request;
  request.search_knots = lower_case(arguments.knots.value_or("")) == "search";
  if (request.search_knots && arguments.degree)
    throw InputError("--knots search also chooses the degree; leave out --degree");
  request.options.knots = arguments.knots && !request.search_knots
                              ? whole_pair("--knots", *arguments.knots, "NX,NY or search", 2, max_knots)
                              : default_knots(grid);
  if (arguments.degree) request.options.degree = whole_pair("--degree", *arguments.degree, "DX,DY", 2, 3);
  choose_weights(arguments.weights, request);
  request.options.edges = arguments.edges == "zero" ? Edges::zero : Edges::free;
  if (arguments.constraint == "conservative") request.constraint = FitConstraint::conservative;
  if (arguments.constraint == "unit-volume") request.constraint = FitConstraint::unit_volume;
  return request;
}

}  // namespace

ExitStatus fit_command(const FitArguments& arguments) {
  if (arguments.out) check_map_file_replaceable(*arguments.out);
  const Occupancy occupancy = read_occupancy(arguments.file, layout_of(arguments));
  print_warnings(occupancy.warnings);
  FittedSeries series;
  try {
    series = fit_series(occupancy, request_of(arguments, occupancy.pmfs[0].grid));
  } catch (const std::invalid_argument& error) {
    throw InputError(fmt::format("{}: {}", arguments.file, error.what()));
  }
  print_warnings(series.warnings);
  if (arguments.out) write_map_file(*arguments.out, std::array{series.intensity_map()});
  std::cout << (arguments.json ? fit_document(arguments.file, series)
                               : fit_text(arguments.file, occupancy.pmfs[0].grid, series));
  return ExitStatus::success;
}

}  // namespace riskway
