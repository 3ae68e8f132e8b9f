#include "sim/paper/test_cases.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "planner/prediction/particle_predictor.hpp"

namespace riskway::paper {
namespace {

template <class Density>
Pmf tabulated(const Grid& grid, const Density& density) {
  Pmf pmf{grid, Eigen::MatrixXd(grid.x.cells, grid.y.cells)};
  for (Eigen::Index cell = 0; cell < pmf.mass.size(); ++cell) {
    const Eigen::Vector2d centre = grid.centre(cell);
    pmf.mass(cell) = density(centre.x(), centre.y());
  }
  pmf.mass /= pmf.mass.sum();
  return pmf;
}

double independent_normals(double x, double y) { return std::exp(-(square(x / 2) + square(y)) / 2); }

/// The paper divides the Beta density by its infimum, which is 0; this is its supremum, at x = 0.2.
double beta_and_normal(double x, double y) {
  const auto beta = [](double u) { return u * std::pow(1 - u, 4); };
  const double sigma = 0.1 + beta(x) / beta(0.2);
  return beta(x) * std::exp(-square(y / sigma) / 2) / (sigma * std::erf(3 / (sigma * std::numbers::sqrt2)));
}

}  // namespace

Occupancy propagated_car() {
  constexpr double speed = 7;
  PredictionSetup setup;
  setup.horizon = {5, 30};
  setup.settings.samples = 100'000;
  setup.settings.cells = 64;
  setup.settings.models[static_cast<std::size_t>(ActorType::car)] = {.position_noise = 0.3,
                                                                     .speed_noise = 0.5,
                                                                     .drift_noise = 0.1,
                                                                     .heading_noise = 2 * degree,
                                                                     .speed_process_noise = 0.4,
                                                                     .drift_process_noise = 0.2,
                                                                     .drift_decay = 1,
                                                                     .typical_speed = speed,
                                                                     .forward_only = true,
                                                                     .brake_weight = 0.15,
                                                                     .braking = 1.2,
                                                                     .accelerate_weight = 0.1,
                                                                     .acceleration = 0.5,
                                                                     .turn_weight = 0.2,
                                                                     .turn_rate = 15 * degree};
  setup.keep_pmfs = true;
  Observation observation;
  observation.actors.push_back({"car", ActorType::car, {{}, Shape::box(4.5, 1.8)}, speed});
  std::vector<Prediction> predictions;
  make_particle_predictor(setup)->predict(observation, predictions);

  const Grid grid{{-9, 53, 62}, {-38, 38, 76}};
  Occupancy car;
  for (int node = 0; node < setup.horizon.nodes(); ++node) {
    Pmf pmf{grid, Eigen::MatrixXd::Zero(grid.x.cells, grid.y.cells)};
    for (const Manoeuvre& manoeuvre : predictions.at(0).manoeuvres) {
      add_mass(manoeuvre.pmfs[node], manoeuvre.map.slices[node].pose, manoeuvre.map.weight, pmf);
    }
    car.times.push_back(node * setup.horizon.step());
    car.pmfs.push_back({grid, pmf.mass / pmf.mass.sum()});
  }
  return car;
}

std::vector<TestCase> test_cases(const Occupancy& car) {
  const std::vector tc1_knots{3, 5, 8, 10, 15, 20, 23, 25, 30};
  const std::vector tc2_knots{4, 5, 10, 15, 20, 25, 30, 40};
  const auto slice = std::ranges::min_element(car.times, {}, [](double t) { return std::abs(t - 3.5); });
  return {{"TC1", "Two independent normal distributions, with standard deviations of 2 m and 1 m.",
           tabulated({{-8, 8, 80}, {-4, 4, 40}}, independent_normals), tc1_knots, tc1_knots, published_tc1},
          {"TC2", "Beta(2, 5) along x, and a truncated normal along y whose spread follows the Beta density.",
           tabulated({{0, 1, 100}, {-3, 3, 120}}, beta_and_normal), tc2_knots, tc2_knots, published_tc2},
          {"TC3",
           "A car at 7 m/s after 3.5 s, from 100,000 particles that keep on, brake, speed up or turn.",
           car.pmfs[slice - car.times.begin()],
           {4, 5, 10, 15, 20, 25, 30, 39},
           {5, 10, 15, 16, 20, 25, 31, 46, 61},
           published_tc3}};
}

}  // namespace riskway::paper
