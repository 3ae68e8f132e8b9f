#include "riskmap/risk_field.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "riskmap/field/overlap_map.hpp"

namespace riskway {

struct RiskField::Source {
  Eigen::Matrix2d to_local;
  Eigen::Vector2d position;
  Eigen::Vector2d velocity;
  OverlapMap overlap;
  double weight = 0;
  double mean_chord = 0;
  int sweep_samples = 1;
};

struct RiskField::Node {
  std::vector<Source> sources;  // those past `count` only keep their memory
  std::size_t count = 0;
};

RiskField::RiskField() = default;
RiskField::RiskField(const RiskField&) = default;
RiskField::RiskField(RiskField&&) noexcept = default;
RiskField& RiskField::operator=(const RiskField&) = default;
RiskField& RiskField::operator=(RiskField&&) noexcept = default;
RiskField::~RiskField() = default;

void RiskField::reset(const RiskFieldOptions& options) {
  const bool positive = options.nodes > 0 && options.node_spacing > 0 && options.disk_radius > 0 &&
                        options.min_encounter_rate > 0 && options.knots_per_radius > 0 && options.disk_speed >= 0;
  if (!positive) throw std::invalid_argument("a risk field's sizes, counts and rates must be positive");
  options_ = options;
  nodes_.resize(options.nodes);
  for (Node& node : nodes_) node.count = 0;
}

void RiskField::add(int node, const Spline& density, const Pose& pose, const Eigen::Vector2d& velocity,
                    const Shape& footprint, double weight) {
  constexpr double max_sweep_samples = 64;
  Node& slot = nodes_.at(node);
  if (slot.count == slot.sources.size()) slot.sources.emplace_back();
  Source& source = slot.sources[slot.count];

  const Shape grown = footprint.grown(options_.disk_radius);
  const Eigen::Vector2d spacing(density.x.spacing(), density.y.spacing());
  source.overlap.convolve(density, grown,
                          spacing.cwiseMax(grown.radius / options_.knots_per_radius).cwiseMin(options_.max_spacing));
  source.to_local = pose.rotation().transpose();
  source.position = pose.position;
  source.velocity = velocity;
  source.weight = weight;
  source.mean_chord = pi * grown.area() / grown.perimeter();  // Cauchy's formula
  // At least three samples fall into any pass through the middle of the map.
  const double travel = (options_.disk_speed + velocity.norm()) * options_.node_spacing;
  const double width = std::min(grown.length(), grown.width()) + 2 * spacing.minCoeff();
  source.sweep_samples = static_cast<int>(std::clamp(std::ceil(3 * travel / width), 1.0, max_sweep_samples));
  ++slot.count;
}

/// Calls `visit(source, position, velocity)`, both relative to the source and in its frame, unless the sweep misses it.
template <class Visit>
void RiskField::for_each_near(int node, const Eigen::Vector2d& centre, const Eigen::Vector2d& velocity,
                              const Visit& visit) const {
  const Node& slot = nodes_.at(node);
  for (std::size_t k = 0; k < slot.count; ++k) {
    const Source& source = slot.sources[k];
    const Eigen::Vector2d position = source.to_local * (centre - source.position);
    const Eigen::Vector2d motion = source.to_local * (velocity - source.velocity);
    const Eigen::Vector2d reach = source.overlap.half_extent() + motion.cwiseAbs() * (options_.node_spacing / 2);
    if (((position - source.overlap.centre()).cwiseAbs().array() < reach.array()).all()) {
      visit(source, position, motion);
    }
  }
}

double RiskField::sweep_time(const Source& source, int sample) const {
  return ((sample + 0.5) / source.sweep_samples - 0.5) * options_.node_spacing;
}

Jet2 RiskField::expected_count(int node, const Eigen::Vector2d& centre) const {
  Jet2 total;
  for_each_near(node, centre, {0, 0}, [&](const Source& source, const auto& position, const auto& /*motion*/) {
    total += source.weight * rotated_to_world(source.overlap.at(position), source.to_local.transpose());
  });
  return total;
}

double RiskField::encounters(int node, const Eigen::Vector2d& centre, const Eigen::Vector2d& velocity) const {
  double total = 0;
  for_each_near(node, centre, velocity, [&](const Source& source, const auto& position, const auto& motion) {
    double overlap = 0;
    for (int sample = 0; sample < source.sweep_samples; ++sample) {
      overlap += source.overlap.value_at(position + sweep_time(source, sample) * motion);
    }
    const double rate = root(motion.squaredNorm() / square(source.mean_chord) + square(options_.min_encounter_rate));
    total += overlap * rate * source.weight * options_.node_spacing / source.sweep_samples;
  });
  return total;
}

Jet<4> RiskField::encounters_jet(int node, const Eigen::Vector2d& centre, const Eigen::Vector2d& velocity) const {
  Jet<4> total;
  for_each_near(node, centre, velocity, [&](const Source& source, const auto& position, const auto& motion) {
    Jet<4> overlap;
    for (int sample = 0; sample < source.sweep_samples; ++sample) {
      const double time = sweep_time(source, sample);
      const Jet2 here = rotated_to_world(source.overlap.at(position + time * motion), source.to_local.transpose());
      overlap.value += here.value;
      overlap.gradient.head<2>() += here.gradient;
      overlap.gradient.tail<2>() += time * here.gradient;
      overlap.hessian.topLeftCorner<2, 2>() += here.hessian;
      overlap.hessian.topRightCorner<2, 2>() += time * here.hessian;
      overlap.hessian.bottomRightCorner<2, 2>() += time * time * here.hessian;
    }
    overlap.hessian.bottomLeftCorner<2, 2>() = overlap.hessian.topRightCorner<2, 2>();

    const double per_chord = 1 / square(source.mean_chord);
    Jet<4> squared_rate{motion.squaredNorm() * per_chord + square(options_.min_encounter_rate)};
    squared_rate.gradient.tail<2>() = 2 * per_chord * (velocity - source.velocity);
    squared_rate.hessian.diagonal().tail<2>().setConstant(2 * per_chord);
    total += overlap * root(squared_rate) * (source.weight * options_.node_spacing / source.sweep_samples);
  });
  return total;
}

}  // namespace riskway
