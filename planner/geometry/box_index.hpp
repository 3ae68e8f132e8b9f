#pragma once

#include <Eigen/Geometry>
#include <memory>
#include <vector>

namespace riskway {

/// Finds the boxes round a point without looking at all of them.
class BoxIndex {
 public:
  explicit BoxIndex(const std::vector<Eigen::AlignedBox2d>& boxes);

  /// The indices of those within `radius`, in increasing order.
  [[nodiscard]] std::vector<int> near(const Eigen::Vector2d& point, double radius) const;

 private:
  struct Tree;
  std::shared_ptr<const Tree> tree_;
};

}  // namespace riskway
