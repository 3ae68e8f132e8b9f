#include "sim/audit/auditor.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include "planner/model/arrival.hpp"
#include "sim/audit/fixed_contact.hpp"
#include "sim/audit/futures.hpp"
#include "sim/base/random.hpp"
#include "sim/base/statistics.hpp"

namespace riskway {
namespace {

/// A sweep holds both headings still, so it is split until neither body turns much in it.
int sweeps_for(double turn) {
  constexpr double most_in_one = 0.04;  // rad
  return 1 + static_cast<int>(std::min(15.0, std::abs(turn) / most_in_one));
}

EgoSweep part_of(const EgoSweep& sweep, int part, int parts) {
  EgoSweep result{};
  for (int end = 0; end < 2; ++end) {
    const float place = static_cast<float>(part + end) / static_cast<float>(parts);
    result.share[end] = std::lerp(sweep.share[0], sweep.share[1], place);
    for (int k = 0; k < 4; ++k) result.pose[end][k] = std::lerp(sweep.pose[0][k], sweep.pose[1][k], place);
  }
  return result;
}

/// The most that any sample turns, as the chord of the unit circle, which is about the angle.
double largest_turn(const SamplePoses& from, const SamplePoses& to, int count) {
  const auto array = [count](const float* values) { return Eigen::Map<const Eigen::ArrayXf>(values, count); };
  return std::sqrt(
      ((array(to.cos) - array(from.cos)).square() + (array(to.sin) - array(from.sin)).square()).maxCoeff());
}

/// The ego's motion from one node to the next.
struct Leg {
  Eigen::Vector2d middle;
  double reach = 0;  // of all that it covers, from the middle
  double harm = 0;   // of a contact
  std::vector<EgoSweep> sweeps;
};

/// The seconds of the plan that count.
double audited_part(const Plan& plan, const PredictionSetup& setup, const Observation& start) {
  const double planned = plan.step * static_cast<double>(plan.controls.size());
  return time_to_goal(plan, setup.task, start.time, std::min({planned, setup.horizon.duration, setup.audited_time}),
                      start.via_passed);
}

std::vector<Leg> legs_of(const Plan& plan, const PredictionSetup& setup, double end) {
  const Task& task = setup.task;
  const Horizon& horizon = setup.horizon;
  const double step = horizon.step();
  const auto pose_at = [&](double time) { return planned_state(plan, task.vehicle, time).pose; };
  const auto relative = [&](const Pose& pose) {
    const Eigen::Vector2f position = (pose.position - plan.states.front().pose.position).cast<float>();
    const Eigen::Vector2f axis = unit_vector(pose.heading).cast<float>();
    return std::array{position.x(), position.y(), axis.x(), axis.y()};
  };
  std::vector<Leg> legs;
  for (int node = 0; node < horizon.intervals && node * step < end - 1e-9; ++node) {
    const double share = std::min(1.0, end / step - node);
    const Pose from = pose_at(node * step);
    const Pose to = pose_at((node + share) * step);
    Leg leg{(from.position + to.position) / 2,
            (to.position - from.position).norm() / 2 + task.vehicle.footprint().reach(),
            std::exp2(-(node + 0.5) * step / task.reaction_time()),
            {}};
    const int parts = sweeps_for(to.heading - from.heading);
    EgoSweep sweep{{0, 0}, {relative(from), relative(from)}};
    for (int part = 1; part <= parts; ++part) {
      const double until = share * part / parts;
      sweep = {{sweep.share[1], static_cast<float>(until)},
               {sweep.pose[1], relative(part == parts ? to : pose_at((node + until) * step))}};
      leg.sweeps.push_back(sweep);
    }
    legs.push_back(std::move(leg));
  }
  return legs;
}

/// A window just holds the samples behind its map. One of twice its size leaves out less than any audit resolves.
bool may_touch(const Leg& leg, const MapSlice& from, const MapSlice& to, const Prediction& prediction) {
  const auto gap = [&](const MapSlice& slice) {
    Grid window = window_of(slice.density);
    for (GridAxis* axis : {&window.x, &window.y}) {
      const double more = prediction.is_from_motion_model ? (axis->upper - axis->lower) / 2 : 0;
      *axis = {axis->lower - more, axis->upper + more};
    }
    return distance_to_window(window, slice.pose, leg.middle);
  };
  const double travel = (to.pose.position - from.pose.position).norm();
  return std::min(gap(from), gap(to)) <= leg.reach + prediction.shape.reach() + travel / 2;
}

}  // namespace

class Auditor::Counter {
 public:
  explicit Counter(PredictionSetup setup) : setup_(std::move(setup)) {}

  Audit audit(const Plan& plan, const Observation& observation, std::span<const Prediction> predictions,
              std::string_view draw, int samples) {
    check_nodes(predictions, setup_.horizon);
    legs_.clear();
    stops_.reset();
    Audit audit{.samples = samples};
    double untouched = 1;
    if (!plan.controls.empty()) {
      const double end = audited_part(plan, setup_, observation);
      legs_ = legs_of(plan, setup_, end);
      origin_ = plan.states.front().pose.position;
      if (const std::optional<FixedContact> contact = first_fixed_contact(plan, setup_.task, end)) {
        untouched = 0;
        audit.harm = std::exp2(-contact->time / setup_.task.reaction_time());
        audit.actors.push_back({std::string(contact->id), 1});
      }
    }
    for (const Prediction& prediction : predictions) {
      const double probability = std::min(1.0, count_actor(prediction, observation, draw, audit));
      untouched *= 1 - probability;
      if (probability > 0) audit.actors.push_back({prediction.actor_id, probability});
    }
    std::ranges::stable_sort(audit.actors, std::greater(), &ActorProbability::probability);
    // Counting each actor and manoeuvre apart varies less than counting whole futures, so this interval errs wide.
    const Estimate estimate = binomial_estimate((1 - untouched) * samples, samples);
    audit.probability = 1 - untouched;
    audit.lower = estimate.lower;
    audit.upper = estimate.upper;
    return audit;
  }

 private:
  /// Returns the probability of touching the actor, and adds to the harm.
  double count_actor(const Prediction& prediction, const Observation& observation, std::string_view draw,
                     Audit& audit) {
    const auto actor = std::ranges::find(observation.actors, prediction.actor_id, &ObservedActor::id);
    const bool has_model = prediction.is_from_motion_model && actor != observation.actors.end();
    models_.clear();
    double probability = 0;
    for (std::size_t k = 0; k < prediction.manoeuvres.size(); ++k) {
      const IntensityMap& map = prediction.manoeuvres[k].map;
      near_legs_.clear();
      for (int node = 0; node < std::ssize(legs_); ++node) {
        if (may_touch(legs_[node], map.slices[node], map.slices[node + 1], prediction)) near_legs_.push_back(node);
      }
      if (near_legs_.empty()) continue;
      if (has_model && models_.empty()) {
        if (!stops_) stops_.emplace(setup_.task, observation);
        list_manoeuvres(setup_.settings.models.at(static_cast<std::size_t>(actor->type)), as_last_seen(*actor),
                        setup_.lanes, setup_.look_ahead() + actor->unseen_time, models_, *stops_);
      }
      std::mt19937_64 stream = random_stream(
          setup_.seed, fmt::format("audit {} at {:.4f} of {}", draw, observation.time, k), prediction.actor_id);
      const int count = particle_block * static_cast<int>(std::ceil(map.weight * audit.samples / particle_block));
      for (int done = 0; done < count; done += largest_batch) {
        const int batch = std::min(largest_batch, count - done);
        if (has_model) {
          model_futures_.start(models_.at(k), *actor, setup_, batch, stream);
          probability += count_batch(model_futures_, batch, prediction.shape, map.weight / count, audit);
        } else {
          map_futures_.start(map, batch, stream);
          probability += count_batch(map_futures_, batch, prediction.shape, map.weight / count, audit);
        }
      }
    }
    return probability;
  }

  template <class Futures>
  double count_batch(Futures& futures, int count, const Shape& shape, double weight_each, Audit& audit) {
    const auto array = [memory = memory_.reserve(9 * largest_batch)](int k) { return memory + k * largest_batch; };
    SamplePoses from{array(0), array(1), array(2), array(3)};
    SamplePoses to{array(4), array(5), array(6), array(7)};
    float* touched = array(8);
    std::fill_n(touched, count, 0.0F);
    const Vehicle& ego = setup_.task.vehicle;
    const ContactSizes sizes{static_cast<float>(ego.length / 2), static_cast<float>(ego.width / 2),
                             static_cast<float>(shape.half_length), static_cast<float>(shape.half_width),
                             static_cast<float>(shape.radius)};
    int contacts = 0;
    int placed = -1;
    for (const int node : near_legs_) {
      if (placed != node) futures.place(node, origin_, to);
      std::swap(from, to);
      futures.place(placed = node + 1, origin_, to);
      const double turn = shape.is_circle() ? 0 : largest_turn(from, to, count);
      int first_contacts = 0;
      for (const EgoSweep& sweep : legs_[node].sweeps) {
        const int parts = sweeps_for(turn * (sweep.share[1] - sweep.share[0]));
        for (int part = 0; part < parts; ++part) {
          first_contacts += mark_contacts(from, to, count, part_of(sweep, part, parts), sizes, touched);
        }
      }
      contacts += first_contacts;
      audit.harm += first_contacts * weight_each * legs_[node].harm;
    }
    return contacts * weight_each;
  }

  PredictionSetup setup_;
  Eigen::Vector2d origin_ = Eigen::Vector2d::Zero();
  std::vector<Leg> legs_;
  std::vector<int> near_legs_;
  std::vector<ManoeuvreModel> models_;
  std::optional<StopForecast> stops_;  // of the audit in hand
  ModelFutures model_futures_;
  MapFutures map_futures_;
  VectorScratch<float> memory_;
};

int audit_samples_for(const PlannerSettings& settings) {
  constexpr double contacts_at_budget = 40;
  int samples = settings.audit_samples;
  for (const double budget : {settings.risk_budget, settings.run_budget}) {
    if (budget > 0)
      samples =
          std::max(samples, static_cast<int>(std::ceil(contacts_at_budget / std::max(budget, least_risk_budget))));
  }
  return samples;
}

Auditor::Auditor(const PredictionSetup& setup) : counter_(std::make_unique<Counter>(setup)) {}
Auditor::Auditor(Auditor&&) noexcept = default;
Auditor& Auditor::operator=(Auditor&&) noexcept = default;
Auditor::~Auditor() = default;

Audit Auditor::audit(const Plan& plan, const Observation& observation, std::span<const Prediction> predictions,
                     std::string_view draw, int samples) {
  return counter_->audit(plan, observation, predictions, draw, samples);
}

}  // namespace riskway
