#pragma once

// A body's disks on their way through one overlap map, four at a time. The body overlaps the obstacle at least as
// often as any of its disks does, and little more often. The disks' 4-norm stands for that, as it is smooth.

#include <array>
#include <cmath>
#include <span>

#include "riskmap/field/overlap_quads.hpp"
#include "riskmap/risk_field.hpp"

namespace riskway {

/// Four disks of a body.
struct DiskQuad {
  Quad x;  ///< m from the body's centre, on the world's axes
  Quad y;
  Quad counts;  ///< 1, or 0 in a lane without a disk

  /// Of the first four `disks`, or fewer, in the frame of a body that faces along `axis`.
  static DiskQuad of(std::span<const Eigen::Vector2d> disks, const Eigen::Vector2d& axis) {
    DiskQuad quad{};
    for (std::size_t k = 0; k < 4; ++k) {
      const Eigen::Vector2d& disk = disks[k < disks.size() ? k : 0];
      quad.x[k] = disk.x() * axis.x() - disk.y() * axis.y();
      quad.y[k] = disk.x() * axis.y() + disk.y() * axis.x();
      quad.counts[k] = k < disks.size() ? 1 : 0;
    }
    return quad;
  }
};

/// Those that come near a map, with their centres in its spans at the node's time.
struct NearDisks {
  const DiskQuad* disks;
  Quad x;
  Quad y;
};

template <class Overlap>
struct BodySweep {
  const Overlap& map;
  std::span<const NearDisks> near;
  Eigen::Vector2d motion;  ///< spans a second
  Eigen::Vector2d axis;    ///< the map's x, in the world
  Eigen::Vector2d scale;   ///< spans for each metre
  int samples;
  double duration;

  /// The overlap, summed over the samples.
  [[nodiscard]] double overlap() const {
    double total = 0;
    for (int sample = 0; sample < samples; ++sample) {
      Quad powers{};
      for (const NearDisks& some : near) {
        const Quad value = patch(some, time_of(sample)).value();
        powers += some.disks->counts * (value * value) * (value * value);
      }
      total += std::sqrt(std::sqrt(sum_of(powers)));
    }
    return total;
  }

  [[nodiscard]] BodyJet overlap_jet() const {
    BodyJet total;
    for (int sample = 0; sample < samples; ++sample) {
      const double time = time_of(sample);
      const Jet<3> powers = fourth_powers(time);
      if (powers.value < 1e-60) continue;
      const double norm = std::sqrt(std::sqrt(powers.value));
      const double slope = norm / (4 * powers.value);
      const Jet<3> jet = chain(powers, norm, slope, -0.75 * slope / powers.value);
      // The centre at that time is centre + time * velocity.
      constexpr std::array from{0, 1, 0, 1, 2};
      const std::array<double, 5> factor{1, 1, time, time, 1};
      total.value += jet.value;
      for (int j = 0; j < 5; ++j) {
        total.gradient[j] += factor[j] * jet.gradient[from[j]];
        for (int i = 0; i < 5; ++i) total.hessian(i, j) += factor[i] * factor[j] * jet.hessian(from[i], from[j]);
      }
    }
    return total;
  }

  /// Of four disks' overlaps, with derivatives on the world's axes.
  [[nodiscard]] QuadJet2 jets_at(const NearDisks& some, double time) const {
    const QuadJet2 jet = patch(some, time).jet();
    const double a = scale.x() * axis.x();
    const double b = scale.x() * axis.y();
    const double c = -scale.y() * axis.y();
    const double d = scale.y() * axis.x();
    return {jet.value,
            a * jet.x + c * jet.y,
            b * jet.x + d * jet.y,
            a * a * jet.xx + 2 * a * c * jet.xy + c * c * jet.yy,
            a * b * jet.xx + (a * d + b * c) * jet.xy + c * d * jet.yy,
            b * b * jet.xx + 2 * b * d * jet.xy + d * d * jet.yy};
  }

 private:
  static double sum_of(const Quad& quad) { return (quad[0] + quad[2]) + (quad[1] + quad[3]); }

  [[nodiscard]] double time_of(int sample) const { return duration * ((sample + 0.5) / samples - 0.5); }
  [[nodiscard]] auto patch(const NearDisks& some, double time) const {
    return patch_of(map, some.x + time * motion.x(), some.y + time * motion.y());
  }

  /// The sum of the overlaps' fourth powers, with derivatives in the body's centre and heading. Turning the body moves
  /// a disk at (x, y) along (-y, x).
  [[nodiscard]] Jet<3> fourth_powers(double time) const {
    Quad value{};
    std::array<Quad, 3> gradient{};
    std::array<std::array<Quad, 3>, 3> hessian{};
    for (const NearDisks& some : near) {
      const auto& [x, y, counts] = *some.disks;
      const QuadJet2 p = jets_at(some, time);
      const Quad turn_x = x * p.xy - y * p.xx;
      const Quad turn_y = x * p.yy - y * p.xy;
      const std::array<Quad, 3> slope{p.x, p.y, x * p.y - y * p.x};
      const std::array<std::array<Quad, 3>, 3> bend{
          {{p.xx}, {p.xy, p.yy}, {turn_x, turn_y, x * (turn_y - p.x) - y * (turn_x + p.y)}}};
      const Quad squared = counts * p.value * p.value;
      const Quad cubed = squared * p.value;
      value += cubed * p.value;
      for (int i = 0; i < 3; ++i) {
        gradient[i] += 4 * cubed * slope[i];
        for (int j = 0; j <= i; ++j) hessian[i][j] += 4 * cubed * bend[i][j] + 12 * squared * slope[i] * slope[j];
      }
    }
    Jet<3> sum{sum_of(value)};
    for (int i = 0; i < 3; ++i) {
      sum.gradient[i] = sum_of(gradient[i]);
      for (int j = 0; j <= i; ++j) sum.hessian(i, j) = sum.hessian(j, i) = sum_of(hessian[i][j]);
    }
    return sum;
  }
};

}  // namespace riskway
