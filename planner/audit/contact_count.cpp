#include "planner/audit/contact_count.hpp"

#include <fmt/format.h>
#include <tbb/parallel_for.h>

#include <algorithm>
#include <cmath>
#include <unordered_map>
#include <utility>

#include "planner/audit/futures.hpp"
#include "planner/base/random.hpp"
#include "planner/model/arrival.hpp"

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

std::vector<Leg> legs_of(const Plan& plan, const PredictionSetup& setup, double end, bool is_stepwise) {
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
    int parts = sweeps_for(to.heading - from.heading);
    // A plan of finer steps may leave the chord between two nodes.
    const int steps = static_cast<int>(std::min(share * step / plan.step + 1e-9, 32.0));
    double bulge = 0;
    for (int k = 1; k < steps; ++k) {
      const Pose pose = pose_at((node + share * k / steps) * step);
      const Pose even = interpolate(from, to, 1.0 * k / steps);
      bulge = std::max(bulge, (pose.position - even.position).norm() +
                                  leg.reach * std::abs(wrap_angle(pose.heading - even.heading)));
    }
    if (is_stepwise || bulge > 0.02) parts = std::max(parts, steps);  // m
    leg.reach += bulge;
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

/// A window just holds the samples behind its map. This many times as large, it holds over 5 standard deviations of a
/// normal slice, which leaves out less than any audit resolves.
double window_growth(const PredictionSettings& settings) {
  const double farthest_sample = normal_quantile(1 - 0.5 / std::max(particle_block, settings.samples / 4));
  return std::max(1.5, 5.4 * (1 - 2 * settings.margin_share()) / farthest_sample);
}

bool is_within(double reach, const Eigen::Vector2d& point, const MapSlice& slice, double growth) {
  const Eigen::Array2d lower(slice.density.x.lower(), slice.density.y.lower());
  const Eigen::Array2d upper(slice.density.x.upper(), slice.density.y.upper());
  const Eigen::Array2d middle = (lower + upper) / 2;
  const Eigen::Array2d half = (upper - lower) * (growth / 2);
  if ((point - slice.pose.position).squaredNorm() > square(reach + (middle.abs() + half).matrix().norm())) return false;
  return ((slice.pose.to_local(point).array() - middle).abs() - half).max(0).matrix().squaredNorm() <= square(reach);
}

bool may_touch(const Leg& leg, const MapSlice& from, const MapSlice& to, const Shape& shape, double growth) {
  const double reach = leg.reach + shape.reach() + (to.pose.position - from.pose.position).norm() / 2;
  return is_within(reach, leg.middle, to, growth) || is_within(reach, leg.middle, from, growth);
}

bool may_reach(const Leg& leg, const ManoeuvreModel& model, const ObservedActor& actor, double time) {
  const double gap = (leg.middle - actor.footprint.pose.position).norm() - leg.reach - actor.footprint.shape.reach();
  return gap <= model.farthest_travel(time + actor.unseen_time) + std::abs(actor.speed) * actor.unseen_time;
}

/// What all the actors of one audit are counted against.
struct AuditedPlan {
  const PredictionSetup& setup;
  const Observation& observation;
  Place place;
  std::string purpose;  // of the random streams
  int samples = 0;
  double window_growth = 1;
  Eigen::Vector2d origin = Eigen::Vector2d::Zero();
  std::vector<Leg> legs{};
  bool lists_samples = false;
};

/// Counts the contacts with one actor after another, in memory of its own.
class ContactCounter {
 public:
  /// `actor` is null unless the prediction is from its motion model.
  ActorCount count(const AuditedPlan& plan, const Prediction& prediction, const ObservedActor* actor) {
    const PredictionSetup& setup = plan.setup;
    models_.clear();
    const auto list_models = [&] {
      if (actor == nullptr || !models_.empty()) return;
      list_manoeuvres(setup.settings.models.at(static_cast<std::size_t>(actor->type)), as_last_seen(*actor), plan.place,
                      setup.look_ahead() + actor->unseen_time, models_);
    };
    const bool has_maps = !prediction.manoeuvres.empty() || actor == nullptr;
    if (!has_maps) list_models();
    ActorCount total;
    ShortStream seeds(setup.seed, plan.purpose, prediction.actor_id);
    for (std::size_t k = 0; k < (has_maps ? prediction.manoeuvres.size() : models_.size()); ++k) {
      ShortStream stream(seeds(), "", "");
      first_sample_ = static_cast<std::int64_t>(k) << 32;
      if (has_maps && !prediction.manoeuvres[k].futures.empty()) {
        count_given(plan, prediction.manoeuvres[k], prediction.shape, total);
        continue;
      }
      find_near_legs(plan, [&](const Leg& leg, int node) {
        if (!has_maps) return may_reach(leg, models_[k], *actor, setup.delay + (node + 1) * setup.horizon.step());
        const std::vector<MapSlice>& slices = prediction.manoeuvres[k].map.slices;
        return may_touch(leg, slices[node], slices[node + 1], prediction.shape,
                         prediction.is_from_motion_model ? plan.window_growth : 1);
      });
      if (near_legs_.empty()) continue;
      list_models();
      const double weight = has_maps ? prediction.manoeuvres[k].map.weight : models_[k].weight;
      count_sampled(plan, prediction, actor, k, weight, stream, total);
    }
    return total;
  }

 private:
  /// Draws the futures of the manoeuvre `k`, from the actor's model or else from its map.
  void count_sampled(const AuditedPlan& plan, const Prediction& prediction, const ObservedActor* actor, std::size_t k,
                     double weight, ShortStream& stream, ActorCount& total) {
    // A rare manoeuvre gets more than its share, as it alone decides a small probability.
    const double share = std::max(weight, std::min(1.0 / 8, 10 * weight));
    const int count = particle_block * static_cast<int>(std::ceil(share * plan.samples / particle_block));
    const auto mass_of = [each = weight / count](int /*sample*/) { return each; };
    for (int done = 0; done < count; done += largest_batch) {
      const int batch = std::min(largest_batch, count - done);
      if (actor != nullptr) {
        model_futures_.start(models_.at(k), *actor, plan.setup, batch, stream);
        count_batch(plan, model_futures_, batch, prediction.shape, mass_of, total);
      } else {
        map_futures_.start(prediction.manoeuvres[k].map, batch, stream);
        count_batch(plan, map_futures_, batch, prediction.shape, mass_of, total);
      }
    }
  }

  template <class IsNear>
  void find_near_legs(const AuditedPlan& plan, const IsNear& is_near) {
    near_legs_.clear();
    for (int node = 0; node < std::ssize(plan.legs); ++node) {
      if (is_near(plan.legs[node], node)) near_legs_.push_back(node);
    }
  }

  void count_given(const AuditedPlan& plan, const Manoeuvre& manoeuvre, const Shape& shape, ActorCount& total) {
    find_near_legs(plan, [](const Leg& /*leg*/, int /*node*/) { return true; });
    for (std::span rest = manoeuvre.futures; !rest.empty();) {
      const std::span batch = rest.first(std::min<std::size_t>(largest_batch, rest.size()));
      rest = rest.subspan(batch.size());
      const int count = particle_block * ((static_cast<int>(batch.size()) - 1) / particle_block + 1);
      const auto mass_of = [&](int sample) {
        return sample < std::ssize(batch) ? batch[sample].share * manoeuvre.map.weight : 0;
      };
      GivenFutures futures(batch, count);
      count_batch(plan, futures, count, shape, mass_of, total);
    }
  }

  /// `mass_of(sample)` is its probability.
  template <class Futures, class MassOf>
  void count_batch(const AuditedPlan& plan, Futures& futures, int count, const Shape& shape, const MassOf& mass_of,
                   ActorCount& total) {
    const auto array = [memory = memory_.reserve(10 * largest_batch)](int k) { return memory + k * largest_batch; };
    SamplePoses from{array(0), array(1), array(2), array(3)};
    SamplePoses to{array(4), array(5), array(6), array(7)};
    float* touched = array(8);
    float* counted = array(9);
    std::fill_n(touched, count, 0.0F);
    std::fill_n(counted, count, 0.0F);
    const Shape ego = plan.setup.task.vehicle.footprint();
    const ContactSizes sizes{static_cast<float>(ego.half_length), static_cast<float>(ego.half_width),
                             static_cast<float>(shape.half_length), static_cast<float>(shape.half_width),
                             static_cast<float>(shape.radius + ego.radius)};
    int placed = -1;
    for (const int node : near_legs_) {
      if (placed != node) futures.place(node, plan.origin, to);
      std::swap(from, to);
      futures.place(placed = node + 1, plan.origin, to);
      const double turn = shape.is_circle() ? 0 : largest_turn(from, to, count);
      for (const EgoSweep& sweep : plan.legs[node].sweeps) {
        const int parts = sweeps_for(turn * (sweep.share[1] - sweep.share[0]));
        int first_contacts = 0;
        for (int part = 0; part < parts; ++part) {
          first_contacts += mark_contacts(from, to, count, part_of(sweep, part, parts), sizes, touched);
        }
        const double time = (node + static_cast<double>(sweep.share[0])) * plan.setup.horizon.step();
        for (int i = 0; first_contacts > 0 && i < count; ++i) {
          if (std::exchange(counted[i], touched[i]) == touched[i]) continue;
          --first_contacts;
          total.probability += mass_of(i);
          total.harm += mass_of(i) * plan.legs[node].harm;
          if (plan.lists_samples) total.samples.push_back({first_sample_ + i, mass_of(i), time});
        }
      }
    }
    first_sample_ += count;
  }

  std::int64_t first_sample_ = 0;  // of the batch
  std::vector<int> near_legs_;
  std::vector<ManoeuvreModel> models_;
  ModelFutures model_futures_;
  MapFutures map_futures_;
  VectorScratch<float> memory_;
};

}  // namespace

std::vector<ActorCount> count_contacts(const PredictionSetup& setup, const Plan& plan, double end,
                                       const Observation& observation, std::span<const Prediction* const> predictions,
                                       const Draw& draw, bool lists_samples) {
  const AuditedPlan audited{setup,
                            observation,
                            Place(setup.task, observation),
                            fmt::format("audit {} at {:.4f}", draw.name, observation.time),
                            draw.samples,
                            window_growth(setup.settings),
                            plan.states.front().pose.position,
                            legs_of(plan, setup, end, lists_samples),
                            lists_samples};
  std::unordered_map<std::string_view, const ObservedActor*> actors;
  for (const ObservedActor& actor : observation.actors) actors.try_emplace(actor.id, &actor);
  std::vector<ActorCount> counts(predictions.size());
  tbb::parallel_for(std::size_t{0}, predictions.size(), [&](std::size_t k) {
    thread_local ContactCounter counter;
    const auto actor = predictions[k]->is_from_motion_model ? actors.find(predictions[k]->actor_id) : actors.end();
    counts[k] = counter.count(audited, *predictions[k], actor != actors.end() ? actor->second : nullptr);
  });
  return counts;
}

}  // namespace riskway
