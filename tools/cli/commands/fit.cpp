#include <fmt/format.h>

#include <cmath>
#include <iostream>
#include <map>

#include "sim/base/input.hpp"
#include "sim/occupancy/fit_series.hpp"
#include "sim/occupancy/map_file.hpp"
#include "tools/cli/commands/commands.hpp"
#include "tools/cli/fit_text.hpp"
#include "tools/cli/number_list.hpp"
#include "tools/cli/options.hpp"

namespace riskway {
namespace {

struct FitArguments {
  std::string file;
  std::optional<std::string> knots;
  std::optional<std::string> degree;
  std::string weights = "2.5,7.5,0";
  std::string edges = "free";
  std::string constraint = "none";
  std::optional<std::string> cell;
  std::optional<std::string> origin;
  std::optional<double> time_step;
  int padding = 0;
  std::optional<std::string> out;
  bool json = false;
};

void add_fit_options(CLI::App& command, FitArguments& arguments) {
  command.add_option("FILE", arguments.file, "CSV rows of x,y,p or t,x,y,p, or a .npy array [x, y] or [t, x, y]")
      ->required();
  command.add_option("--knots", arguments.knots, "Along each axis (default: one for every three cells)")
      ->type_name("NX,NY|search");
  command.add_option("--degree", arguments.degree, "2 or 3 along each axis (default: 3,3)")->type_name("DX,DY");
  command
      .add_option("--weights", arguments.weights,
                  "auto picks them for each slice; min-mse, min-tv and balanced pick from the Pareto front")
      ->type_name("MSE,TV,T|NAME")
      ->capture_default_str();
  add_choice(command, "--edges", arguments.edges, "With zero, the map vanishes at its border", {"free", "zero"});
  add_choice(command, "--constraint", arguments.constraint, "A conservative map is at least the density in every cell",
             {"none", "conservative", "unit-volume"});
  command.add_option("--cell", arguments.cell, "Cell size (default: a table's commonest step; 1 for an array)")
      ->type_name("DX,DY");
  command.add_option("--origin", arguments.origin, "The centre of an array's first cell (default: 0,0)")
      ->type_name("X,Y");
  command.add_option("--time-step", arguments.time_step, "Between an array's slices (default: 1)")->type_name("S");
  command.add_option("--pad", arguments.padding, "Add empty cells on every side")->type_name("N");
  command.add_option("--out", arguments.out, "Save the maps, as JSON")->type_name("FILE");
  command.add_flag("--json", arguments.json, "Print the result as JSON, and nothing else");
}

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
  const std::map<std::string, WeightChoice> choices{{"auto", WeightChoice::automatic},
                                                    {"min-mse", WeightChoice::min_mse},
                                                    {"min-tv", WeightChoice::min_tv},
                                                    {"balanced", WeightChoice::balanced}};
  std::ranges::replace(text, '_', '-');
  if (const auto found = choices.find(lower_case(text)); found != choices.end()) {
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

}  // namespace

void add_fit_command(CLI::App& app, Runnable& chosen) {
  add_command(app, "fit", "Fit intensity maps to occupancy PMFs, and measure them", add_fit_options, fit_command,
              chosen);
}

}  // namespace riskway
