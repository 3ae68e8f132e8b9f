#pragma once

#include <Eigen/Core>
#include <cstdint>
#include <span>
#include <vector>

namespace riskway {

/// Columns of standard normal numbers, from a Latin hypercube. The second half of each is the negative of its first
/// (antithetic variates), and they are made orthonormal (moment matching). So whatever is linear in them has its exact
/// mean and covariance, and no skew. A column is orthogonal to at most the 62 before it.
class PairedDraws {
 public:
  /// `count` is even.
  PairedDraws(std::uint64_t seed, int count, int columns);
  PairedDraws(const PairedDraws&) = delete;
  PairedDraws(PairedDraws&&) noexcept = default;
  PairedDraws& operator=(const PairedDraws&) = delete;
  PairedDraws& operator=(PairedDraws&&) noexcept = default;
  ~PairedDraws() = default;

  [[nodiscard]] int count() const { return static_cast<int>(values_.rows()); }
  [[nodiscard]] std::span<const float* const> columns() const { return columns_; }

 private:
  Eigen::MatrixXf values_;
  std::vector<const float*> columns_;
};

}  // namespace riskway
