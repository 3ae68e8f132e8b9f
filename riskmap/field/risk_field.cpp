#include "riskmap/risk_field.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <deque>
#include <stdexcept>

#include "riskmap/field/body_sweep.hpp"
#include "riskmap/field/normal_overlap.hpp"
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
  int normal = -1;   // the same if it is in closed form
  Severity severity;

  /// What a sample of the overlap counts for. `T` is double or a jet.
  template <class T>
  [[nodiscard]] T rate(const T& squared_speed, double least_rate, ContactMeasure measure) const {
    const T contacts = weight * root(per_squared_chord * squared_speed + square(least_rate));
    return measure == ContactMeasure::chance
               ? contacts
               : contacts * (severity.at_rest + severity.per_squared_speed * squared_speed);
  }
};

/// Threads fill neighbouring nodes, so these share no cache line.
struct alignas(64) RiskField::Node {
  std::vector<Source> sources;
  /// Round all that each source covers in the node's time: its lower corner, and the negative of its upper one.
  std::vector<std::array<double, 4>> boxes;
  std::vector<OverlapProblem> problems;
  std::vector<NormalOverlap> normals;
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

std::span<const Eigen::Vector2d> one_disk() {
  static const Eigen::Vector2d centre(0, 0);
  return {&centre, 1};
}

Eigen::Array2d sides_of(const Spline& density) {
  return {density.x.upper() - density.x.lower(), density.y.upper() - density.y.lower()};
}

}  // namespace

RiskField::RiskField() = default;
RiskField::RiskField(RiskField&&) noexcept = default;
RiskField& RiskField::operator=(RiskField&&) noexcept = default;
RiskField::~RiskField() = default;

RiskField::RiskField(const RiskField& other)
    : options_(other.options_),
      disks_(other.disks_),
      hull_(other.hull_),
      nodes_(other.nodes_),
      shared_(std::make_unique<SharedOverlaps>()) {
  for (Node& node : nodes_) {
    auto own = node.own_maps.begin();
    for (Source& source : node.sources) source.map = source.problem < 0 && source.normal < 0 ? &*own++ : nullptr;
  }
}

RiskField& RiskField::operator=(const RiskField& other) {
  if (this != &other) *this = RiskField(other);
  return *this;
}

void RiskField::reset(const RiskFieldOptions& options, std::span<const Eigen::Vector2d> disks) {
  const bool positive = options.nodes > 0 && options.node_spacing > 0 && options.disk_radius > 0 &&
                        options.min_encounter_rate > 0 && options.knots_per_radius > 0 && options.disk_speed >= 0;
  if (!positive) throw std::invalid_argument("a risk field's sizes, counts and rates must be positive");
  if (disks.size() > most_disks) throw std::invalid_argument("a risk field's body has too many disks");
  options_ = options;
  if (disks.empty()) disks = one_disk();
  disks_.assign(disks.begin(), disks.end());
  Eigen::Vector2d half = Eigen::Vector2d::Zero();
  for (const Eigen::Vector2d& disk : disks) half = half.cwiseMax(disk.cwiseAbs());
  hull_ = {half.x(), half.y(), options.disk_radius};
  nodes_.resize(options.nodes);
  for (Node& node : nodes_) {
    node.sources.clear();
    node.boxes.clear();
    node.problems.clear();
    node.normals.clear();
    node.own_count = 0;
  }
  if (!shared_) shared_ = std::make_unique<SharedOverlaps>();
  shared_->begin_cycle();
}

// By Cauchy's formula, the mean chord is pi times the area over the perimeter. Both are of the places at which the body
// touches the obstacle, averaged over their headings. Under a wide density the disks' overlaps are all alike, so their
// norm covers only the area of one, times the fourth root of their number.
RiskField::Source& RiskField::place(Node& node, const Pose& pose, const Eigen::Vector2d& centre,
                                    const Eigen::Vector2d& velocity, const Shape& footprint,
                                    const Eigen::Array2d& window, double weight) const {
  constexpr double max_sweep_samples = 64;
  constexpr double blob_share = 0.1;  // of its window, that a density would fill at its peak's height
  Source& source = node.sources.emplace_back();
  source.axis = unit_vector(pose.heading);
  source.centre = pose.position + centre.x() * source.axis + centre.y() * turned_left(source.axis);
  source.velocity = velocity;
  const Shape grown = footprint.grown(options_.disk_radius);
  const double sharp = footprint.area() + hull_.area() + footprint.perimeter() * hull_.perimeter() / (2 * pi);
  const double wide = std::sqrt(std::sqrt(static_cast<double>(disks_.size()))) * grown.area();
  const double area = wide + (sharp - wide) * grown.area() / (grown.area() + blob_share * window.prod());
  source.per_squared_chord = square((footprint.perimeter() + hull_.perimeter()) / (pi * area));
  // At least three samples fall into any pass through the middle of the map.
  const double travel = (options_.disk_speed + velocity.norm()) * options_.node_spacing;
  const double width = std::min(grown.length(), grown.width()) + 2 * std::min(hull_.half_length, hull_.half_width) +
                       window.minCoeff() / 7.5;
  source.sweep_samples = static_cast<int>(std::clamp(std::ceil(3 * travel / width), 1.0, max_sweep_samples));
  source.weight = weight * options_.node_spacing / source.sweep_samples;
  return source;
}

void RiskField::add(int node, const Spline& density, const Pose& pose, const Eigen::Vector2d& velocity,
                    const Shape& footprint, double weight, const Severity& severity) {
  Node& slot = nodes_.at(node);
  if (slot.own_count == slot.own_maps.size()) slot.own_maps.emplace_back();
  OverlapMap& map = slot.own_maps[slot.own_count];
  const Shape grown = footprint.grown(options_.disk_radius);
  const Eigen::Vector2d spacing(density.x.spacing(), density.y.spacing());
  map.convolve(density, grown,
               spacing.cwiseMax(grown.radius / options_.knots_per_radius).cwiseMin(options_.max_spacing));
  ++slot.own_count;
  Source& source = place(slot, pose, map.centre(), velocity, footprint, sides_of(density), weight);
  source.half_extent = map.half_extent();
  source.map = &map;
  source.severity = severity;
  slot.add_box(options_.node_spacing);
}

void RiskField::add_shared(int node, const SharedDensity& density, const Eigen::Array2d& stretch, const Pose& pose,
                           const Eigen::Vector2d& velocity, const Shape& footprint, double weight,
                           const Severity& severity) {
  Node& slot = nodes_.at(node);
  Eigen::Array2d units;
  const OverlapProblem& problem = slot.problems.emplace_back(
      overlap_problem(density, stretch, footprint.grown(options_.disk_radius), options_.knots_per_radius, units));
  Source& source =
      place(slot, pose, units * problem.centre(), velocity, footprint, stretch * sides_of(density.spline()), weight);
  source.half_extent = units * problem.half_extent();
  source.problem = static_cast<int>(slot.problems.size()) - 1;
  source.severity = severity;
  slot.add_box(options_.node_spacing);
}

void RiskField::add_normal(int node, const Eigen::Array2d& spread, const Pose& pose, const Eigen::Vector2d& velocity,
                           const Shape& footprint, double weight, const Severity& severity) {
  constexpr double reach = 4.5;   // standard deviations
  constexpr double window = 7.5;  // the same, that a map's window would span
  Node& slot = nodes_.at(node);
  const Shape grown = footprint.grown(options_.disk_radius);
  NormalOverlap& overlap = slot.normals.emplace_back();
  cut_into_strips(grown, overlap.strips);
  // An overlap map's blur, which also rounds the strips' corners.
  overlap.spread = (spread.square() + square(0.6 * grown.radius / options_.knots_per_radius)).sqrt();
  Source& source = place(slot, pose, {0, 0}, velocity, footprint, window * spread, weight);
  source.half_extent = Eigen::Array2d(grown.length(), grown.width()) / 2 + reach * overlap.spread;
  source.normal = static_cast<int>(slot.normals.size()) - 1;
  source.severity = severity;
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

/// Calls `visit(source, sweep)` unless all disks miss the source.
template <class Visit>
void RiskField::for_each_near(int node, const BodyMotion& body, std::span<const Eigen::Vector2d> disks,
                              const Visit& visit) const {
  const Node& slot = nodes_.at(node);
  const double duration = options_.node_spacing;
  const Eigen::Vector2d slant = body.axis.cwiseAbs();
  const Eigen::Vector2d half =
      hull_.half_length * slant + hull_.half_width * slant.reverse() + duration / 2 * body.velocity.cwiseAbs();
  if (!std::isfinite(body.centre.sum() + half.sum())) return;
  // NOLINTBEGIN(cppcoreguidelines-pro-type-member-init)
  std::array<DiskQuad, most_disks / 4> quads;
  std::array<NearDisks, most_disks / 4> near;
  // NOLINTEND(cppcoreguidelines-pro-type-member-init)
  std::size_t filled = 0;
  const Quad bounds{body.centre.x() + half.x(), body.centre.y() + half.y(), half.x() - body.centre.x(),
                    half.y() - body.centre.y()};
  slot.for_each_within(bounds, [&](const Source& source) {
    for (; 4 * filled < disks.size(); ++filled) quads[filled] = DiskQuad::of(disks.subspan(4 * filled), body.axis);
    const Eigen::Vector2d& axis = source.axis;
    const Eigen::Vector2d relative = body.velocity - source.velocity;
    const Eigen::Vector2d motion(axis.dot(relative), cross(axis, relative));
    const Eigen::Vector2d reach = source.half_extent + motion.cwiseAbs() * (duration / 2);
    std::size_t count = 0;
    for (const DiskQuad& quad : std::span(quads).first(filled)) {
      const Quad apart_x = quad.x + (body.centre.x() - source.centre.x());
      const Quad apart_y = quad.y + (body.centre.y() - source.centre.y());
      const Quad x = axis.x() * apart_x + axis.y() * apart_y;
      const Quad y = axis.x() * apart_y - axis.y() * apart_x;
      const Quad past_x = x * x - square(reach.x());
      const Quad past_y = y * y - square(reach.y());
      if (least_of(past_x > past_y ? past_x : past_y) < 0) near[count++] = {&quad, x, y};
    }
    if (count == 0) return;
    if (source.normal >= 0) {
      visit(source, BodySweep<NormalOverlap>{slot.normals[source.normal], std::span(near).first(count), motion, axis,
                                             Eigen::Vector2d::Ones(), source.sweep_samples, duration});
      return;
    }
    const OverlapMap& map = map_of(slot, source);
    const Eigen::Vector2d middle = map.spans() / 2;
    const Eigen::Vector2d scale = middle.cwiseQuotient(source.half_extent);
    for (NearDisks& some : std::span(near).first(count))
      some = {some.disks, middle.x() + scale.x() * some.x, middle.y() + scale.y() * some.y};
    visit(source, BodySweep<OverlapMap>{map, std::span(near).first(count), scale.cwiseProduct(motion), axis, scale,
                                        source.sweep_samples, duration});
  });
}

Jet2 RiskField::expected_count(int node, const Eigen::Vector2d& centre) const {
  return vectorised([&] {
    Jet2 total;
    for_each_near(node, {centre, {0, 0}}, one_disk(), [&](const Source& source, const auto& at) {
      const QuadJet2 jet = at.jets_at(at.near.front(), 0);
      total += source.weight * at.samples / at.duration *
               Jet2{jet.value[0],
                    {jet.x[0], jet.y[0]},
                    Eigen::Vector4d(jet.xx[0], jet.xy[0], jet.xy[0], jet.yy[0]).reshaped(2, 2)};
    });
    return total;
  });
}

double RiskField::contacts(int node, const BodyMotion& body, ContactMeasure measure) const {
  return vectorised([&] {
    double total = 0;
    for_each_near(node, body, disks_, [&](const Source& source, const auto& sweep) {
      total += sweep.overlap() *
               source.rate((body.velocity - source.velocity).squaredNorm(), options_.min_encounter_rate, measure);
    });
    return total;
  });
}

BodyJet RiskField::contacts_jet(int node, const BodyMotion& body, ContactMeasure measure) const {
  return vectorised([&] {
    BodyJet total;
    for_each_near(node, body, disks_, [&](const Source& source, const auto& sweep) {
      const BodyJet overlap = sweep.overlap_jet();
      if (overlap.value == 0) return;
      const Eigen::Vector2d relative = body.velocity - source.velocity;
      const Jet2 rate = source.rate(Jet2{relative.squaredNorm(), 2 * relative, 2 * Eigen::Matrix2d::Identity()},
                                    options_.min_encounter_rate, measure);
      total += rate.value * overlap;
      total.gradient.segment<2>(2) += overlap.value * rate.gradient;
      total.hessian.block<2, 2>(2, 2) += overlap.value * rate.hessian;
      total.hessian.middleCols<2>(2) += overlap.gradient * rate.gradient.transpose();
      total.hessian.middleRows<2>(2) += rate.gradient * overlap.gradient.transpose();
    });
    return total;
  });
}

double RiskField::encounters(int node, const Eigen::Vector2d& centre, const Eigen::Vector2d& velocity) const {
  return contacts(node, {centre, velocity}, ContactMeasure::chance);
}

Jet<4> RiskField::encounters_jet(int node, const Eigen::Vector2d& centre, const Eigen::Vector2d& velocity) const {
  const BodyJet jet = contacts_jet(node, {centre, velocity}, ContactMeasure::chance);
  return {jet.value, jet.gradient.head<4>(), jet.hessian.topLeftCorner<4, 4>()};
}

}  // namespace riskway
