// How far the look-ups are from the rate at which this machine multiplies and adds.

#include <benchmark/benchmark.h>

#include <array>

#include "riskmap/fit.hpp"
#include "riskmap/risk_field.hpp"
#include "riskmap/simd/quad.hpp"

namespace riskway {
namespace {

/// An item is one multiply-add of four doubles. Enough are independent to hide their latency.
void limit_multiply_add(benchmark::State& state) {
  constexpr int rounds = 1000;
  constexpr int chains = 12;
  double factor = 0.5;
  for ([[maybe_unused]] auto iteration : state) {
    benchmark::DoNotOptimize(factor);
    benchmark::DoNotOptimize(vectorised([factor] {
      std::array<Quad, chains> sums{};
      for (int k = 0; k < chains; ++k) sums.at(k) = Quad{1, 2, 3, 4} * (factor + k);
      for (int round = 0; round < rounds; ++round) {
        for (Quad& sum : sums) sum = sum * factor + 1;
      }
      Quad total{};
      for (const Quad& sum : sums) total += sum;
      return least_of(total);
    }));
  }
  state.SetItemsProcessed(state.iterations() * rounds * chains);
}

/// An item is one slice that four disks read, with derivatives.
void limit_lookup(benchmark::State& state) {
  constexpr int slices = 100;
  const SharedDensity density(fit({{{-1, 1, 32}, {-1, 1, 32}}, Eigen::MatrixXd::Ones(32, 32)}));
  RiskField field;
  const std::array<Eigen::Vector2d, 4> disks{{{-1, 0}, {0, 0}, {1, 0}, {2, 0}}};
  field.reset({}, disks);
  for (int k = 0; k < slices; ++k)
    field.add_shared(0, density, {1 + 0.05 * k, 1}, {{0.01 * k, 0}, 0.1 * k}, {1, 0}, Shape::circle(0.3), 1);
  for ([[maybe_unused]] auto iteration : state)
    benchmark::DoNotOptimize(field.contacts_jet(0, {{0, 0}, {0, 1}}, ContactMeasure::harm));
  state.SetItemsProcessed(state.iterations() * slices);
}

BENCHMARK(limit_multiply_add);
BENCHMARK(limit_lookup);

}  // namespace
}  // namespace riskway
