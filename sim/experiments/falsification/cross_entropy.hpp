#pragma once

#include <Eigen/Core>
#include <cstdint>
#include <random>
#include <vector>

namespace riskway {

/// Seeks the point at which the least of several margins is lowest. Points have one standard normal coordinate for each
/// parameter. Each generation is drawn from a normal distribution that is fitted to the best points so far.
class CrossEntropySearch {
 public:
  static constexpr int generation_size = 8;

  CrossEntropySearch(int dimensions, std::uint64_t seed);

  std::vector<Eigen::VectorXd> propose();

  /// Gets the margins at each of the last points, or none where there is no result. It starts afresh when it is stuck.
  void learn(const std::vector<Eigen::VectorXd>& points, const std::vector<std::vector<double>>& margins);

 private:
  struct Scored {
    Eigen::VectorXd point;
    double score;
  };

  void restart();
  void set_scales(const std::vector<std::vector<double>>& margins);

  std::mt19937_64 stream_;
  Eigen::VectorXd mean_;
  Eigen::ArrayXd spread_;
  std::vector<double> scales_;  // of each margin in the first generation, which makes them comparable
  std::vector<Scored> elite_;
  int idle_generations_ = 0;
};

}  // namespace riskway
