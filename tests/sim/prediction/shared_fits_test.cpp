#include "planner/prediction/shared_fits.hpp"

#include <gtest/gtest.h>

#include <set>

#include "planner/base/random.hpp"
#include "planner/prediction/particle_predictor.hpp"
#include "riskmap/field/disk_integral.hpp"

namespace riskway {
namespace {

TEST(PairedDraws, HaveExactMomentsUpToTheThird) {
  const PairedDraws draws(3, 128, 47);
  const Eigen::Map<const Eigen::MatrixXf> all(draws.columns().front(), 128, 47);
  EXPECT_LT(all.colwise().mean().norm(), 1e-6);
  EXPECT_LT(all.array().cube().colwise().mean().matrix().norm(), 1e-5);
  EXPECT_LT((all.transpose() * all / 128 - Eigen::MatrixXf::Identity(47, 47)).norm(), 1e-5);
}

ObservedActor road_user(ActorType type, double speed, double acceleration = 0) {
  return {"someone", type, {{}, Shape::circle(0.3)}, speed, true, acceleration};
}

std::vector<Prediction> predictions_of(Predictor& predictor, std::vector<ObservedActor> actors) {
  std::vector<Prediction> predictions;
  predictor.predict({0, {}, std::move(actors)}, predictions);
  return predictions;
}

/// The largest error in the probability of being within 1.3 m of a point, which is where some of the samples are.
double largest_error(const MapSlice& slice, const Particles::Arrays& samples) {
  constexpr float radius = 1.3F;
  const auto count = static_cast<Eigen::Index>(samples.count);
  const Eigen::Map<const Eigen::ArrayXf> x(samples.x, count);
  const Eigen::Map<const Eigen::ArrayXf> y(samples.y, count);
  double worst = 0;
  for (int k = 0; k < 12; ++k) {
    const Eigen::Vector2f point = Eigen::Vector2f(x[k], y[k]) + radius * unit_vector(k).cast<float>();
    const auto inside = ((x - point.x()).square() + (y - point.y()).square() < radius * radius).count();
    const double mapped = disk_integral(slice.density, slice.pose.to_local(point.cast<double>()), radius).value;
    worst = std::max(worst, std::abs(mapped - static_cast<double>(inside) / static_cast<double>(count)));
  }
  return worst;
}

/// The slice that a manoeuvre's own samples give.
MapSlice unshared_slice(Particles& particles, const PredictionSettings& settings) {
  Pmf pmf{{}, Eigen::MatrixXd(settings.cells, settings.cells)};
  const ParticleCloud cloud =
      particles.count_into({settings.cells, static_cast<float>(settings.margin_share())}, pmf.mass.data());
  pmf.grid = {{cloud.lower[0], cloud.upper[0], settings.cells}, {cloud.lower[1], cloud.upper[1], settings.cells}};
  return {0,
          {{cloud.mean[0], cloud.mean[1]}, std::atan2(cloud.direction[1], cloud.direction[0])},
          fit(pmf, settings.fit_options())};
}

TEST(SharedFits, AreAboutAsNearTheTruthAsASlicesOwnSamples) {
  PredictionSetup setup;
  setup.settings.models[0].turn_weight = 0.01;
  constexpr int many = 8192;
  std::mt19937_64 stream = random_stream(5, "truth", "");
  Eigen::MatrixXf normals(many, draw_columns(setup.horizon));
  for (float& normal : normals.reshaped()) normal = static_cast<float>(draw_normal(stream));
  std::vector<const float*> columns;
  for (const auto& column : normals.colwise()) columns.push_back(column.data());

  const std::unique_ptr<Predictor> predictor = make_particle_predictor(setup);
  std::vector<double> shared;
  std::vector<double> unshared;
  std::vector<ManoeuvreModel> models;
  Rollout truth;
  Rollout own;
  for (const ObservedActor& actor : {road_user(ActorType::car, 0), road_user(ActorType::car, 1.7),
                                     road_user(ActorType::car, 6.3, -2.2), road_user(ActorType::truck, 13.1, 1.4),
                                     road_user(ActorType::bicycle, 4.4), road_user(ActorType::pedestrian, 1.3)}) {
    const Prediction prediction = predictions_of(*predictor, {actor}).at(0);
    list_manoeuvres(setup.settings.models.at(static_cast<std::size_t>(actor.type)), actor, {}, 5, models);
    for (std::size_t k = 0; k < models.size(); ++k) {
      truth.start(models[k], 0, setup.horizon, columns, many);
      own.start(models[k], 0, setup.horizon, columns, 256);
      for (const int node : {2, 6, 12, 20}) {
        shared.push_back(largest_error(prediction.manoeuvres.at(k).map.slices[node], truth.at(node).arrays()));
        unshared.push_back(largest_error(unshared_slice(own.at(node), setup.settings), truth.at(node).arrays()));
      }
    }
  }
  const Eigen::Map<const Eigen::ArrayXd> ours(shared.data(), std::ssize(shared));
  const Eigen::Map<const Eigen::ArrayXd> theirs(unshared.data(), std::ssize(unshared));
  EXPECT_LT(ours.mean(), 0.035);
  EXPECT_LT(ours.mean(), 1.05 * theirs.mean());
  EXPECT_LT((ours - theirs).maxCoeff(), 0.07);
}

TEST(SharedFits, KeepASmallNoiseBesideALargeOne) {
  for (const double heading_noise : {0.001, 0.003, 0.01}) {
    PredictionSetup setup;
    setup.settings.models[0] = {.heading_noise = heading_noise, .speed_process_noise = 5, .forward_only = true};
    const Manoeuvre keep =
        predictions_of(*make_particle_predictor(setup), {road_user(ActorType::car, 10)}).at(0).manoeuvres.at(0);
    // Sideways, a sample is off by its heading times its way.
    const Eigen::Matrix2d covariance = keep.local_moments(20).covariance;
    const double way = std::sqrt(square(keep.map.slices[20].pose.position.x()) + covariance(0, 0));
    EXPECT_NEAR(std::sqrt(covariance(1, 1)) / (heading_noise * way), 1, 0.2) << heading_noise;
  }
}

TEST(SharedFits, GiveTheSameMapsWhateverWasPredictedBeforeOrBeside) {
  const ObservedActor car = road_user(ActorType::car, 3.1, -1.5);
  const Prediction alone = predictions_of(*make_particle_predictor({}), {car}).at(0);
  const std::unique_ptr<Predictor> used = make_particle_predictor({});
  predictions_of(*used, {road_user(ActorType::car, 3.12, -1.51), road_user(ActorType::bicycle, 2)});
  const Prediction beside = predictions_of(*used, {road_user(ActorType::car, 1), car}).at(1);
  ASSERT_EQ(beside.manoeuvres.size(), alone.manoeuvres.size());
  for (std::size_t k = 0; k < alone.manoeuvres.size(); ++k) {
    EXPECT_TRUE(std::ranges::equal(
        alone.manoeuvres[k].map.slices, beside.manoeuvres[k].map.slices,
        [](const MapSlice& a, const MapSlice& b) { return a.density.coefficients == b.density.coefficients; }));
  }
}

TEST(SharedFits, ACrowdNeedsOneFitAndWholeMapsFollowFromIt) {
  PredictionSetup setup;
  const std::vector crowd{road_user(ActorType::pedestrian, 0.7), road_user(ActorType::pedestrian, 1.6)};
  const Manoeuvre whole = predictions_of(*make_particle_predictor(setup), crowd).at(1).manoeuvres.at(1);
  setup.whole_maps = false;
  const std::vector<Prediction> predictions = predictions_of(*make_particle_predictor(setup), crowd);
  std::set<std::uint64_t> ids;
  for (const Prediction& prediction : predictions) {
    for (const Manoeuvre& manoeuvre : prediction.manoeuvres) {
      for (const auto& density : manoeuvre.shared) ids.insert(density->id());
    }
  }
  EXPECT_EQ(ids.size(), 1);

  Manoeuvre shared = predictions.at(1).manoeuvres.at(1);
  EXPECT_TRUE(shared.local_moments(9).covariance.isApprox(whole.local_moments(9).covariance));
  shared.make_whole();
  EXPECT_EQ(shared.map.slices[9].density.coefficients, whole.map.slices[9].density.coefficients);
}

}  // namespace
}  // namespace riskway
