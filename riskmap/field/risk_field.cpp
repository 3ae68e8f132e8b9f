#include "riskmap/risk_field.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <deque>
#include <stdexcept>

#include "riskmap/field/overlap_quads.hpp"
#include "riskmap/field/shared_overlaps.hpp"

namespace riskway {

/// An overlap map, stretched to fill a box.
struct RiskField::Source {
  Eigen::Vector2d centre;
  Eigen::Vector2d axis;
  Eigen::Vector2d half_extent;
  Eigen::Vector2d velocity;
  mutable const OverlapMap* map = nullptr;  // null until a shared one is first read
  double weight = 0;                        // with the time that a sample of the sweep stands for
  double per_squared_chord = 0;
  int sweep_samples = 1;
  int problem = -1;  // its index, if it is shared
};

/// Threads fill neighbouring nodes, so these share no cache line.
struct alignas(64) RiskField::Node {
  std::vector<Source> sources;
  /// Round all that each source covers in the node's time: its lower corner, and the negative of its upper one.
  std::vector<std::array<double, 4>> boxes;
  std::vector<OverlapProblem> problems;
  std::deque<OverlapMap> own_maps;  // in the order of their sources; those past `own_count` only keep their memory
  std::size_t own_count = 0;

  /// For the last source.
  void add_box(double duration) {
    const Source& source = sources.back();
    const Eigen::Vector2d axis = source.axis.cwiseAbs();
    const Eigen::Vector2d half = source.half_extent.x() * axis + source.half_extent.y() * axis.reverse() +
                                 duration / 2 * source.velocity.cwiseAbs();
    const Eigen::Vector2d& centre = source.centre;
    boxes.push_back({centre.x() - half.x(), centre.y() - half.y(), -centre.x() - half.x(), -centre.y() - half.y()});
  }

  /// Calls `visit` for the sources whose boxes overlap one with this upper corner and negative lower one. They are
  /// listed first, as a branch for each would often be mispredicted.
  template <class Visit>
  void for_each_within(const Quad& bounds, const Visit& visit) const {
    std::array<const Source*, 128> near;  // NOLINT(cppcoreguidelines-pro-type-member-init)
    for (std::size_t first = 0; first < sources.size(); first += near.size()) {
      std::size_t count = 0;
      for (std::size_t k = first; k < std::min(sources.size(), first + near.size()); ++k) {
        near[count] = &sources[k];
        count += static_cast<std::size_t>(least_of(bounds - load_quad(boxes[k].data())) > 0);
      }
      for (std::size_t k = 0; k < count; ++k) visit(*near[k]);
    }
  }
};

namespace {

/// Four disks on their way through a source's map, in its spans.
struct QuadSweep {
  const OverlapMap& map;
  Quad x;  // at the node's time
  Quad y;
  Eigen::Vector2d motion;
  Eigen::Vector2d axis;   // the map's x, in the world
  Eigen::Vector2d scale;  // spans for each metre
  int samples;
  double duration;

  /// Calls `visit(time, patch)` for each sample.
  template <class Visit>
  void for_each(const Visit& visit) const {
    const double step = duration / samples;
    for (int sample = 0; sample < samples; ++sample) {
      const double time = (sample + 0.5) * step - duration / 2;
      visit(time, QuadPatch(map, x + time * motion.x(), y + time * motion.y()));
    }
  }
};

/// Derivatives in the centre (0, 1) and the velocity (2, 3) of each of four disks. The Hessian is its lower triangle.
struct QuadJet4 {
  Quad value{};
  std::array<Quad, 4> gradient{};
  std::array<std::array<Quad, 4>, 4> hessian{};

  [[nodiscard]] Jet<4> lane(int k) const {
    Jet<4> jet{value[k]};
    for (int i = 0; i < 4; ++i) {
      jet.gradient[i] = gradient[i][k];
      for (int j = 0; j <= i; ++j) jet.hessian(i, j) = jet.hessian(j, i) = hessian[i][j][k];
    }
    return jet;
  }
};

QuadJet2 in_world(const QuadJet2& jet, const QuadSweep& sweep) {
  const double a = sweep.scale.x() * sweep.axis.x();
  const double b = sweep.scale.x() * sweep.axis.y();
  const double c = -sweep.scale.y() * sweep.axis.y();
  const double d = sweep.scale.y() * sweep.axis.x();
  return {jet.value,
          a * jet.x + c * jet.y,
          b * jet.x + d * jet.y,
          a * a * jet.xx + 2 * a * c * jet.xy + c * c * jet.yy,
          a * b * jet.xx + (a * d + b * c) * jet.xy + c * d * jet.yy,
          b * b * jet.xx + 2 * b * d * jet.xy + d * d * jet.yy};
}

/// Adds the product of the overlap at centre + time * velocity and the rate, which depends on the velocity.
void add_product(const QuadJet2& overlap, double time, const Jet2& rate, QuadJet4& total) {
  const std::array slope{overlap.x, overlap.y};
  const std::array<std::array<Quad, 2>, 2> bend{{{overlap.xx, overlap.xy}, {overlap.xy, overlap.yy}}};
  total.value += rate.value * overlap.value;
  for (int i = 0; i < 2; ++i) {
    total.gradient[i] += rate.value * slope[i];
    total.gradient[2 + i] += time * rate.value * slope[i] + rate.gradient[i] * overlap.value;
    for (int j = 0; j < 2; ++j) {
      const Quad mixed = time * rate.value * bend[i][j] + rate.gradient[i] * slope[j];
      total.hessian[2 + i][j] += mixed;
      if (j > i) continue;
      total.hessian[i][j] += rate.value * bend[i][j];
      total.hessian[2 + i][2 + j] +=
          time * mixed + time * rate.gradient[j] * slope[i] + rate.hessian(i, j) * overlap.value;
    }
  }
}

}  // namespace

RiskField::RiskField() = default;
RiskField::RiskField(RiskField&&) noexcept = default;
RiskField& RiskField::operator=(RiskField&&) noexcept = default;
RiskField::~RiskField() = default;

RiskField::RiskField(const RiskField& other)
    : options_(other.options_), nodes_(other.nodes_), shared_(std::make_unique<SharedOverlaps>()) {
  for (Node& node : nodes_) {
    auto own = node.own_maps.begin();
    for (Source& source : node.sources) source.map = source.problem < 0 ? &*own++ : nullptr;
  }
}

RiskField& RiskField::operator=(const RiskField& other) {
  if (this != &other) *this = RiskField(other);
  return *this;
}

void RiskField::reset(const RiskFieldOptions& options) {
  const bool positive = options.nodes > 0 && options.node_spacing > 0 && options.disk_radius > 0 &&
                        options.min_encounter_rate > 0 && options.knots_per_radius > 0 && options.disk_speed >= 0;
  if (!positive) throw std::invalid_argument("a risk field's sizes, counts and rates must be positive");
  options_ = options;
  nodes_.resize(options.nodes);
  for (Node& node : nodes_) {
    node.sources.clear();
    node.boxes.clear();
    node.problems.clear();
    node.own_count = 0;
  }
  if (!shared_) shared_ = std::make_unique<SharedOverlaps>();
  shared_->begin_cycle();
}

RiskField::Source& RiskField::place(Node& node, const Pose& pose, const Eigen::Vector2d& centre,
                                    const Eigen::Vector2d& velocity, const Shape& grown, double least_spacing,
                                    double weight) const {
  constexpr double max_sweep_samples = 64;
  Source& source = node.sources.emplace_back();
  source.axis = unit_vector(pose.heading);
  source.centre = pose.position + centre.x() * source.axis + centre.y() * turned_left(source.axis);
  source.velocity = velocity;
  source.per_squared_chord = square(grown.perimeter() / (pi * grown.area()));  // Cauchy's formula
  // At least three samples fall into any pass through the middle of the map.
  const double travel = (options_.disk_speed + velocity.norm()) * options_.node_spacing;
  const double width = std::min(grown.length(), grown.width()) + 2 * least_spacing;
  source.sweep_samples = static_cast<int>(std::clamp(std::ceil(3 * travel / width), 1.0, max_sweep_samples));
  source.weight = weight * options_.node_spacing / source.sweep_samples;
  return source;
}

void RiskField::add(int node, const Spline& density, const Pose& pose, const Eigen::Vector2d& velocity,
                    const Shape& footprint, double weight) {
  Node& slot = nodes_.at(node);
  if (slot.own_count == slot.own_maps.size()) slot.own_maps.emplace_back();
  OverlapMap& map = slot.own_maps[slot.own_count];
  const Shape grown = footprint.grown(options_.disk_radius);
  const Eigen::Vector2d spacing(density.x.spacing(), density.y.spacing());
  map.convolve(density, grown,
               spacing.cwiseMax(grown.radius / options_.knots_per_radius).cwiseMin(options_.max_spacing));
  ++slot.own_count;
  Source& source = place(slot, pose, map.centre(), velocity, grown, spacing.minCoeff(), weight);
  source.half_extent = map.half_extent();
  source.map = &map;
  slot.add_box(options_.node_spacing);
}

void RiskField::add_shared(int node, const SharedDensity& density, const Eigen::Array2d& stretch, const Pose& pose,
                           const Eigen::Vector2d& velocity, const Shape& footprint, double weight) {
  Node& slot = nodes_.at(node);
  const Shape grown = footprint.grown(options_.disk_radius);
  Eigen::Array2d units;
  const OverlapProblem& problem =
      slot.problems.emplace_back(overlap_problem(density, stretch, grown, options_.knots_per_radius, units));
  const Eigen::Array2d spacing = stretch * Eigen::Array2d(density.spline().x.spacing(), density.spline().y.spacing());
  Source& source = place(slot, pose, units * problem.centre(), velocity, grown, spacing.minCoeff(), weight);
  source.half_extent = units * problem.half_extent();
  source.problem = static_cast<int>(slot.problems.size()) - 1;
  slot.add_box(options_.node_spacing);
}

inline const OverlapMap& RiskField::map_of(const Node& node, const Source& source) const {
  const std::atomic_ref known(source.map);
  const OverlapMap* map = known.load(std::memory_order_acquire);
  if (map != nullptr) return *map;
  map = &shared_->map_of(node.problems[source.problem]);
  known.store(map, std::memory_order_release);
  return *map;
}

/// Calls `visit(source, sweep)` unless all four sweeps miss the source.
template <class Visit>
void RiskField::for_each_near(int node, const FourPoints& centres, const Eigen::Vector2d& velocity,
                              const Visit& visit) const {
  const Node& slot = nodes_.at(node);
  const Quad world_x = load_quad(centres.col(0).data());
  const Quad world_y = load_quad(centres.col(1).data());
  const double duration = options_.node_spacing;
  const auto largest = [](const Quad& values) {
    constexpr double far = std::numeric_limits<double>::max();
    return -least_of(-values < far ? -values : Quad{far, far, far, far});  // without those that are not numbers
  };
  const Eigen::Vector2d sweep = duration / 2 * velocity.cwiseAbs();
  const Quad bounds{largest(world_x) + sweep.x(), largest(world_y) + sweep.y(), largest(-world_x) + sweep.x(),
                    largest(-world_y) + sweep.y()};
  slot.for_each_within(bounds, [&](const Source& source) {
    const Eigen::Vector2d& axis = source.axis;
    const Quad apart_x = world_x - source.centre.x();
    const Quad apart_y = world_y - source.centre.y();
    const Quad x = axis.x() * apart_x + axis.y() * apart_y;
    const Quad y = axis.x() * apart_y - axis.y() * apart_x;
    const Eigen::Vector2d relative = velocity - source.velocity;
    const Eigen::Vector2d motion(axis.dot(relative), cross(axis, relative));
    const Eigen::Vector2d reach = source.half_extent + motion.cwiseAbs() * (duration / 2);
    const Quad past_x = x * x - square(reach.x());
    const Quad past_y = y * y - square(reach.y());
    const Quad past = past_x > past_y ? past_x : past_y;
    if (least_of(past < 0 ? past : Quad{}) == 0) return;
    const OverlapMap& map = map_of(slot, source);
    const Eigen::Vector2d middle = map.spans() / 2;
    const Eigen::Vector2d scale = middle.cwiseQuotient(source.half_extent);
    visit(source, QuadSweep{map, middle.x() + scale.x() * x, middle.y() + scale.y() * y, scale.cwiseProduct(motion),
                            axis, scale, source.sweep_samples, duration});
  });
}

Jet2 RiskField::expected_count(int node, const Eigen::Vector2d& centre) const {
  return vectorised([&] {
    Jet2 total;
    for_each_near(node, centre.transpose().replicate<4, 1>(), {0, 0}, [&](const Source& source, const QuadSweep& at) {
      const QuadJet2 jet = in_world(QuadPatch(at.map, at.x, at.y).jet(), at);
      total += source.weight * at.samples / at.duration *
               Jet2{jet.value[0],
                    {jet.x[0], jet.y[0]},
                    Eigen::Vector4d(jet.xx[0], jet.xy[0], jet.xy[0], jet.yy[0]).reshaped(2, 2)};
    });
    return total;
  });
}

Eigen::Vector4d RiskField::encounters_of_four(int node, const FourPoints& centres,
                                              const Eigen::Vector2d& velocity) const {
  return vectorised([&] {
    Quad total{};
    for_each_near(node, centres, velocity, [&](const Source& source, const QuadSweep& sweep) {
      Quad overlap{};
      sweep.for_each([&](double /*time*/, const QuadPatch& patch) { overlap += patch.value(); });
      total += source.weight * overlap *
               std::sqrt((velocity - source.velocity).squaredNorm() * source.per_squared_chord +
                         square(options_.min_encounter_rate));
    });
    return Eigen::Vector4d(total[0], total[1], total[2], total[3]);
  });
}

std::array<Jet<4>, 4> RiskField::encounter_jets_of_four(int node, const FourPoints& centres,
                                                        const Eigen::Vector2d& velocity) const {
  return vectorised([&] {
    QuadJet4 total;
    for_each_near(node, centres, velocity, [&](const Source& source, const QuadSweep& sweep) {
      const Eigen::Vector2d relative = velocity - source.velocity;
      const double scale = source.per_squared_chord;
      const Jet2 rate = source.weight * root(Jet2{scale * relative.squaredNorm() + square(options_.min_encounter_rate),
                                                  2 * scale * relative, 2 * scale * Eigen::Matrix2d::Identity()});
      sweep.for_each(
          [&](double time, const QuadPatch& patch) { add_product(in_world(patch.jet(), sweep), time, rate, total); });
    });
    return std::array{total.lane(0), total.lane(1), total.lane(2), total.lane(3)};
  });
}

double RiskField::encounters(int node, const Eigen::Vector2d& centre, const Eigen::Vector2d& velocity) const {
  return encounters_of_four(node, centre.transpose().replicate<4, 1>(), velocity)[0];
}

Jet<4> RiskField::encounters_jet(int node, const Eigen::Vector2d& centre, const Eigen::Vector2d& velocity) const {
  return encounter_jets_of_four(node, centre.transpose().replicate<4, 1>(), velocity)[0];
}

}  // namespace riskway
