#pragma once

#include "sim/formats/openscenario/distribution.hpp"

namespace riskway::openscenario {

/// A scenario file with the distributions of a variation file, if there is one. Its cases are known by their numbers,
/// and worked out one at a time. All throws InputError.
class LogicalScenario {
 public:
  /// Takes either kind of file. The parameters that are `fixed` do not vary.
  LogicalScenario(const std::filesystem::path& file, Assignments fixed);

  [[nodiscard]] bool is_variation() const { return variation_ != nullptr; }
  [[nodiscard]] bool is_stochastic() const { return seed_.has_value(); }
  /// The combinations, or the runs that a stochastic file asks for.
  [[nodiscard]] std::int64_t cases() const { return cases_; }
  /// Without a variation file, these are the ranges that the constraints give.
  [[nodiscard]] std::vector<Distribution> distributions() const;

  /// The last distribution changes fastest. A stochastic file has cases of any number.
  [[nodiscard]] Assignments case_at(std::int64_t number) const;
  /// There is a share for each distribution.
  [[nodiscard]] Assignments case_at(std::span<const double> shares) const;
  [[nodiscard]] bool declares(const std::string& parameter) const;
  [[nodiscard]] bool is_within_constraints(const Assignments& assignments) const;

  /// The scenario file's root, with its parameters declared.
  [[nodiscard]] Node root(const Assignments& assignments) const { return root_.declared(assignments); }
  [[nodiscard]] const std::filesystem::path& scenario_file() const { return scenario_->path(); }

 private:
  void read_variation(const Node& node);

  std::shared_ptr<const XmlFile> variation_;
  std::shared_ptr<const XmlFile> scenario_;
  Node root_;
  Assignments fixed_;
  std::vector<Distribution> distributions_;
  std::int64_t cases_ = 1;
  std::optional<std::uint64_t> seed_;
};

}  // namespace riskway::openscenario
