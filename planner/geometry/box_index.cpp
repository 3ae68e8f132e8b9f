#include "planner/geometry/box_index.hpp"

#include <algorithm>
#include <numeric>
#include <unsupported/Eigen/BVH>

namespace riskway {

struct BoxIndex::Tree {
  std::vector<Eigen::AlignedBox2d> boxes;
  Eigen::KdBVH<double, 2, int> hierarchy;
};

BoxIndex::BoxIndex(const std::vector<Eigen::AlignedBox2d>& boxes) {
  std::vector<int> indices(boxes.size());
  std::iota(indices.begin(), indices.end(), 0);
  tree_ = std::make_shared<Tree>(Tree{boxes, {indices.begin(), indices.end(), boxes.begin(), boxes.end()}});
}

std::vector<int> BoxIndex::near(const Eigen::Vector2d& point, double radius) const {
  // NOLINTBEGIN(readability-identifier-naming): Eigen calls these.
  struct Search {
    const Tree& tree;
    const Eigen::Vector2d& point;
    double radius;
    std::vector<int> found;

    [[nodiscard]] bool intersectVolume(const Eigen::AlignedBox2d& box) const {
      return box.squaredExteriorDistance(point) <= radius * radius;
    }
    bool intersectObject(int index) {
      if (intersectVolume(tree.boxes[index])) found.push_back(index);
      return false;  // go on
    }
  };
  // NOLINTEND(readability-identifier-naming)
  Search search{*tree_, point, radius, {}};
  Eigen::BVIntersect(tree_->hierarchy, search);
  std::ranges::sort(search.found);
  return std::move(search.found);
}

}  // namespace riskway
