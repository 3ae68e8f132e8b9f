// The warmed-up numeric core must not allocate. Eigen and Highway call malloc themselves, so it is counted here.

#include <gtest/gtest.h>
#include <tbb/global_control.h>

#include <atomic>
#include <cstdlib>

#include "planner/ocp/driving_ocp.hpp"
#include "planner/reference/router.hpp"
#include "planner/riccati/solver.hpp"
#include "planner/search/manoeuvre_search.hpp"
#include "sim/formats/read_scenario.hpp"
#include "sim/loop/stages.hpp"
#include "sim/prediction/predictor.hpp"
#include "tests/support/files.hpp"

namespace {
std::atomic<int> allocations = 0;
}

#if defined(__GLIBC__) && !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
// NOLINTBEGIN(bugprone-reserved-identifier,readability-identifier-naming,readability-inconsistent-declaration-parameter-name)
extern "C" {
void* __libc_malloc(std::size_t size);
void* __libc_calloc(std::size_t count, std::size_t size);
void* __libc_realloc(void* memory, std::size_t size);
void* __libc_memalign(std::size_t alignment, std::size_t size);

void* malloc(std::size_t size) { return ++allocations, __libc_malloc(size); }
void* calloc(std::size_t count, std::size_t size) { return ++allocations, __libc_calloc(count, size); }
void* realloc(void* memory, std::size_t size) { return ++allocations, __libc_realloc(memory, size); }
void* aligned_alloc(std::size_t alignment, std::size_t size) { return ++allocations, __libc_memalign(alignment, size); }
}
// NOLINTEND(bugprone-reserved-identifier,readability-identifier-naming,readability-inconsistent-declaration-parameter-name)
#endif

namespace riskway {
namespace {

template <class Work>
int allocations_in(const Work& work) {
  const int before = allocations;
  work();
  return allocations - before;
}

TEST(Allocation, NoneInAWarmedUpPredictionFieldOrSolve) {
  const tbb::global_control one_thread(tbb::global_control::max_allowed_parallelism, 1);
  const Scenario scenario = read_scenario(test::project_file("scenarios/robot_plaza.toml"));
  if (allocations == 0) GTEST_SKIP() << "allocations can only be counted with glibc and without sanitizers";
  const auto predictor = predictors().make("particles", {scenario.task, scenario.planner.horizon, scenario.prediction});
  DrivingScene scene(scenario.task, scenario.planner);
  RiccatiSolver solver({});
  std::vector<Prediction> predictions;

  const auto cycle = [&](double time) {
    World world(world_setup(scenario));
    world.advance({0.5, 0}, time);
    const Observation seen = world.snapshot();
    const Reference reference = Router(scenario.task, scenario.planner).update(seen);
    const int predicting = allocations_in([&] { predictor->predict(seen, predictions); });
    const int convolving = allocations_in([&] { scene.update(seen.ego, reference, predictions); });
    DrivingOcp problem(scene);
    const Trajectory guess = problem.start_from(ManoeuvreSearch().best_on_each_side(scene).at(0).plan);
    const int solving = allocations_in([&] { EXPECT_GT(solver.solve(problem, guess).iterations, 0); });
    return std::array{predicting, convolving, solving};
  };
  for (const int count : cycle(1)) EXPECT_GT(count, 0);
  // Memory grows to the most that any cycle has needed.
  for (int step = 0; step <= 20; ++step) cycle(0.1 * step);
  for (int step = 0; step <= 20; ++step) EXPECT_EQ(cycle(0.1 * step), (std::array{0, 0, 0})) << step;
}

}  // namespace
}  // namespace riskway
