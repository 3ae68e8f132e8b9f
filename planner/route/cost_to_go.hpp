#pragma once

#include <Eigen/Geometry>
#include <cstdint>
#include <vector>

#include "planner/route/path_cost.hpp"

namespace riskway {

/// A grid cannot tell whether the body fits through a gap of about its width.
enum class Gaps : std::uint8_t { trusted, shunned };

/// On a grid, the cost for the largest disk inside the body to get to a target, however it has to turn. A cell is
/// closed only if that disk fits nowhere in it, so where the disk finds no way, the body has none.
class CostToGo {
 public:
  /// The target is a disk for the body's centre. There is no way outside `bounds`.
  CostToGo(const PathCost& cost, const Eigen::AlignedBox2d& bounds, const Eigen::Vector2d& target, double radius,
           Gaps gaps = Gaps::trusted);
  /// The same where a metre costs 1, however close to something it leads.
  CostToGo(const Vehicle& vehicle, const Surroundings& surroundings, const Eigen::AlignedBox2d& bounds,
           const Eigen::Vector2d& target, double radius);

  /// For the body's centre; infinite without a way.
  [[nodiscard]] double at(const Eigen::Vector2d& point) const;

 private:
  CostToGo(const Vehicle& vehicle, const Eigen::AlignedBox2d& bounds);

  [[nodiscard]] Eigen::Array2i cell_of(const Eigen::Vector2d& point) const;
  /// Calls `visit(index, centre)` for the cells that a box touches, except those on the grid's rim.
  template <class Visit>
  void for_cells_in(const Eigen::AlignedBox2d& box, const Visit& visit) const;
  /// Of a metre in each cell. Up to `priced_gap`, that is `price_at(gap)`.
  template <class Price>
  [[nodiscard]] std::vector<float> prices(const Surroundings& surroundings, const Eigen::AlignedBox2d& bounds,
                                          double priced_gap, const Price& price_at) const;
  void spread(const std::vector<float>& price, const Eigen::Vector2d& target, double radius);

  Eigen::Vector2d origin_;
  double disk_radius_;
  double cell_;
  Eigen::Array2i size_;
  std::vector<float> costs_;
};

}  // namespace riskway
