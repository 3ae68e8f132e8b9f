#include "planner/route/cost_to_go.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <numbers>
#include <queue>
#include <utility>

namespace riskway {
namespace {

constexpr float no_way = std::numeric_limits<float>::infinity();
constexpr double most_cells = 1e6;

}  // namespace

Eigen::Array2i CostToGo::cell_of(const Eigen::Vector2d& point) const {
  return ((point - origin_) / cell_).array().max(0).min((size_ - 1).cast<double>()).cast<int>();
}

template <class Visit>
void CostToGo::for_cells_in(const Eigen::AlignedBox2d& box, const Visit& visit) const {
  const Eigen::Array2i first = cell_of(box.min()).max(1);
  const Eigen::Array2i last = cell_of(box.max()).min(size_ - 2);
  for (int row = first.y(); row <= last.y(); ++row) {
    for (int column = first.x(); column <= last.x(); ++column) {
      visit(row * size_.x() + column, origin_ + cell_ * Eigen::Vector2d(column + 0.5, row + 0.5));
    }
  }
}

template <class Price>
std::vector<float> CostToGo::prices(const Surroundings& surroundings, const Eigen::AlignedBox2d& bounds,
                                    double priced_gap, const Price& price_at) const {
  std::vector<float> result(size_.prod(), no_way);
  for_cells_in(bounds, [&](int index, const Eigen::Vector2d& /*centre*/) { result[index] = 1; });
  std::vector<Edge> edges;
  surroundings.find_near(bounds.center(), bounds.diagonal().norm() / 2, edges);
  for (const Edge& edge : edges) {
    const double touching = edge.radius + disk_radius_;
    const double reach = touching + priced_gap;
    // In pieces, as a long diagonal's box is mostly empty.
    const int pieces = 1 + static_cast<int>((edge.to - edge.from).norm() / (4 * std::max(reach, cell_)));
    const Eigen::Vector2d piece = (edge.to - edge.from) / pieces;
    for (int k = 0; k < pieces; ++k) {
      const Eigen::Array2d middle = edge.from + (k + 0.5) * piece;
      const Eigen::Array2d half = piece.array().abs() / 2 + reach;
      for_cells_in({middle - half, middle + half}, [&](int index, const Eigen::Vector2d& centre) {
        const double gap = (nearest_on(edge.from, edge.to, centre) - centre).norm() - touching;
        const bool is_closed = gap + cell_ / std::numbers::sqrt2 < 0;
        result[index] = is_closed ? no_way : std::max(result[index], static_cast<float>(price_at(gap)));
      });
    }
  }
  return result;
}

CostToGo::CostToGo(const Vehicle& vehicle, const Eigen::AlignedBox2d& bounds)
    : disk_radius_(std::min(vehicle.length, vehicle.width) / 2),
      cell_(std::max(
          {disk_radius_ / 3, std::sqrt(bounds.volume() / most_cells), bounds.sizes().maxCoeff() / most_cells * 10})),
      size_((bounds.sizes() / cell_).array().cast<int>() + 3),
      costs_(size_.prod(), no_way) {
  origin_ = bounds.min().array() - cell_;
}

CostToGo::CostToGo(const PathCost& cost, const Eigen::AlignedBox2d& bounds, const Eigen::Vector2d& target,
                   double radius, Gaps gaps)
    : CostToGo(cost.task.vehicle, bounds) {
  const double doubt_price = gaps == Gaps::shunned ? 1000 : 0;
  const double sure_gap = cost.margin() + cell_ / std::numbers::sqrt2;
  const auto price_at = [&](double gap) {
    const double doubt = std::max(0.0, 1 - gap / sure_gap);
    return 1 + cost.of_closeness(gap) + doubt_price * doubt * doubt;
  };
  spread(prices(cost.surroundings, bounds, std::max(cost.wanted_gap(), sure_gap), price_at), target, radius);
}

CostToGo::CostToGo(const Vehicle& vehicle, const Surroundings& surroundings, const Eigen::AlignedBox2d& bounds,
                   const Eigen::Vector2d& target, double radius)
    : CostToGo(vehicle, bounds) {
  spread(prices(surroundings, bounds, 0, [](double /*gap*/) { return 1.0; }), target, radius);
}

// Dijkstra's search, outward from the target.
void CostToGo::spread(const std::vector<float>& price, const Eigen::Vector2d& target, double radius) {
  using Entry = std::pair<float, int>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> open;
  for_cells_in({target.array() - radius, target.array() + radius}, [&](int index, const Eigen::Vector2d& centre) {
    if (price[index] == no_way || (centre - target).norm() > radius + cell_) return;
    open.emplace(costs_[index] = static_cast<float>((centre - target).norm()), index);
  });
  const auto straight = static_cast<float>(cell_);
  const auto diagonal = static_cast<float>(std::numbers::sqrt2 * cell_);
  while (!open.empty()) {
    const auto [so_far, index] = open.top();
    open.pop();
    if (so_far > costs_[index]) continue;
    for (int k = 0; k < 9; ++k) {
      const int next = index + (k / 3 - 1) * size_.x() + k % 3 - 1;
      const float total = so_far + price[next] * (k % 2 == 0 ? diagonal : straight);
      if (total < costs_[next]) open.emplace(costs_[next] = total, next);
    }
  }
}

double CostToGo::at(const Eigen::Vector2d& point) const {
  const Eigen::Array2i cell = cell_of(point);
  return costs_[cell.y() * size_.x() + cell.x()];
}

}  // namespace riskway
