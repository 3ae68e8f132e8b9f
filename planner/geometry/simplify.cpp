#include "planner/geometry/simplify.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

namespace riskway {
namespace {

void append_shortcuts(std::span<const Eigen::Vector2d> chain, double tolerance, int owner, std::vector<Edge>& edges) {
  const std::vector<std::size_t> kept =
      kept_samples(chain.size(), tolerance, chain.size(), [&](std::size_t first, std::size_t last, std::size_t k) {
        return (nearest_on(chain[first], chain[last], chain[k]) - chain[k]).norm();
      });
  for (std::size_t k = kept.size() - 1; k > 0; --k) edges.push_back({chain[kept[k - 1]], chain[kept[k]], 0, owner});
}

}  // namespace

std::vector<std::size_t> kept_samples(std::size_t count, double tolerance, std::size_t longest,
                                      const ShortcutError& error) {
  std::vector<std::size_t> kept{0};
  for (std::vector<std::size_t> ends{count - 1}; !ends.empty();) {
    const std::size_t first = kept.back();
    const std::size_t last = ends.back();
    std::size_t split = last - first > longest ? first + longest : last;
    double worst = tolerance;
    for (std::size_t k = first + 1; k < last && last - first <= longest; ++k) {
      const double own = error(first, last, k);
      if (own <= worst) continue;
      worst = own;
      split = k;
    }
    if (split != last) {
      ends.push_back(split);
      continue;
    }
    kept.push_back(last);
    ends.pop_back();
  }
  return kept;
}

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
