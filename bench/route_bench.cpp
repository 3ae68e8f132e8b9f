// The first route across a large floor plan.

#include <benchmark/benchmark.h>

#include <random>

#include "bench/memory.hpp"
#include "planner/reference/router.hpp"

namespace riskway {
namespace {

constexpr int floor_cells = 2000;  // of 5 cm, on each side
constexpr int room_cells = 100;

/// Rooms of 5 m x 5 m with a table each. Three walls in five have a door of 1 m, somewhere along them.
OccupancyGrid office_floor(std::uint64_t seed) {
  OccupancyGrid grid{{}, 0.05, floor_cells, floor_cells, std::vector(std::size_t{floor_cells} * floor_cells, true)};
  const auto fill = [&](int column, int row, int columns, int rows, bool is_free) {
    for (int k = row; k < row + rows; ++k)
      std::fill_n(grid.is_free.begin() + std::ptrdiff_t{k} * floor_cells + column, columns, is_free);
  };
  std::mt19937_64 stream(seed);
  const auto draw = [&](int count) { return static_cast<int>(stream() % count); };
  for (int row = 0; row < floor_cells; row += room_cells) {
    for (int column = 0; column < floor_cells; column += room_cells) {
      fill(column, row, room_cells, 3, false);
      fill(column, row, 3, room_cells, false);
      const int table = 30 + draw(20);
      fill(column + table, row + 30 + draw(20), 24, 16, false);
      // The rooms along two sides all have doors, so there is always a way.
      if (draw(5) < 3 || column == 0) fill(column + 10 + draw(60), row, 20, 3, true);
      if (draw(5) < 3 || row + room_cells == floor_cells) fill(column, row + 10 + draw(60), 3, 20, true);
    }
  }
  return grid;
}

/// From the cells to the reference, between opposite corners. Each iteration has a floor of its own.
void route(benchmark::State& state, Drive drive) {
  const Vehicle robot{.length = 0.8,
                      .width = 0.5,
                      .wheelbase = 0.5,
                      .max_speed = 1.5,
                      .max_acceleration = 1.5,
                      .max_braking = 2,
                      .max_steering = 46 * degree,
                      .max_steering_rate = 115 * degree,
                      .drive = drive};
  std::uint64_t seed = 0;
  for ([[maybe_unused]] auto iteration : state) {
    state.PauseTiming();
    OccupancyGrid grid = office_floor(++seed);
    state.ResumeTiming();
    const Task task{robot, std::nullopt, {{99, 99}, 0.3}, 1.2, {{}, std::move(grid)}};
    if (Router(task, {}).update({0, {{{1, 1}, 0}}, {}}).route.status != RouteStatus::found) {
      state.SkipWithError("no route was found");
      return;
    }
  }
  state.counters["peak_mb"] = peak_megabytes();
}

BENCHMARK_CAPTURE(route, steered, Drive::steered)->Iterations(5)->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(route, differential, Drive::differential)->Iterations(5)->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace riskway
