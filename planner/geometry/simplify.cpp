#include "planner/geometry/simplify.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

namespace riskway {
namespace {

void append_shortcuts(std::span<const Eigen::Vector2d> chain, double tolerance, int owner, std::vector<Edge>& edges) {
  for (std::vector open{chain}; !open.empty();) {
    const std::span part = open.back();
    open.pop_back();
    const auto miss = [&](const Eigen::Vector2d& point) {
      return (nearest_on(part.front(), part.back(), point) - point).norm();
    };
    const auto worst = std::ranges::max_element(part, {}, miss);
    if (miss(*worst) <= tolerance) {
      edges.push_back({part.front(), part.back(), 0, owner});
    } else {
      open.insert(open.end(), {{part.begin(), worst + 1}, {worst, part.end()}});
    }
  }
}

}  // namespace

std::vector<Edge> simplified(std::span<const Edge> edges, double tolerance) {
  using End = std::tuple<double, double, std::size_t>;
  std::vector<Edge> fewer;
  std::vector<End> ends;
  std::vector<bool> is_used(edges.size());
  for (std::size_t k = 0; k < edges.size(); ++k) {
    is_used[k] = edges[k].radius > 0;
    if (is_used[k]) fewer.push_back(edges[k]);
    for (const Eigen::Vector2d& end : {edges[k].from, edges[k].to}) ends.emplace_back(end.x(), end.y(), k);
  }
  std::ranges::sort(ends);
  const auto unused_at = [&](const Eigen::Vector2d& point) {
    for (auto end = std::ranges::lower_bound(ends, End{point.x(), point.y(), 0});
         end != ends.end() && Eigen::Vector2d(get<0>(*end), get<1>(*end)) == point; ++end) {
      if (!is_used[get<2>(*end)]) return get<2>(*end);
    }
    return edges.size();
  };
  for (std::size_t first = 0; first < edges.size(); ++first) {
    if (is_used[first]) continue;
    std::vector<Eigen::Vector2d> chain{edges[first].from};
    for (std::size_t k = first; k < edges.size(); k = unused_at(chain.back())) {
      is_used[k] = true;
      chain.push_back(edges[k].from == chain.back() ? edges[k].to : edges[k].from);
    }
    append_shortcuts(chain, tolerance, edges[first].owner, fewer);
  }
  return fewer;
}

}  // namespace riskway
