// The documents of the claims' check against recordings.

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "sim/experiments/calibration/calibration_json.hpp"
#include "sim/experiments/calibration/documents.hpp"
#include "sim/render/charts/svg_plot.hpp"

namespace riskway {
namespace {

constexpr std::array claim_ranges{Range{0, 0.001},  Range{0.001, 0.01}, Range{0.01, 0.05},
                                  Range{0.05, 0.2}, Range{0.2, 1},      Range{0, 1}};

/// Whose contacts count.
struct Among {
  bool people = true;
  bool vehicles = true;

  [[nodiscard]] bool has(const ActorClaim& actor) const { return actor.is_vehicle ? vehicles : people; }
};

struct ClaimBand {
  Range claims;
  int plans = 0;
  double claimed = 0;
  double unshortened = 0;
  int found = 0;
  Estimate ratio{};
};

using PartsByActor = std::map<std::size_t, RatioPart>;

Estimate ratio_over(const PartsByActor& actors) {
  std::vector<RatioPart> parts;
  for (const auto& [who, part] : actors) parts.push_back(part);
  return resampled_ratio(parts);
}

/// Its claim and its contact are shared among the actors that they are due to.
void add_plan(const RecordedClaim& plan, const Among& among, ClaimBand& band, PartsByActor& parts) {
  if (!(among.people && plan.sees_people) && !(among.vehicles && plan.sees_vehicles)) return;
  double probability = 0;
  double unshortened = 0;
  double sum = 0;
  int touched = 0;
  for (const ActorClaim& actor : plan.actors) {
    if (!among.has(actor)) continue;
    probability += (1 - probability) * actor.probability;
    unshortened += (1 - unshortened) * actor.unshortened;
    sum += actor.probability;
    touched += actor.touches ? 1 : 0;
  }
  if (probability < band.claims.low || (probability >= band.claims.high && band.claims.high < 1)) return;
  band = {band.claims, band.plans + 1, band.claimed + probability, band.unshortened + unshortened,
          band.found + std::min(touched, 1)};
  for (const ActorClaim& actor : plan.actors) {
    if (among.has(actor) && actor.touches) parts[actor.who].numerator += 1.0 / touched;
    if (among.has(actor) && sum > 0) parts[actor.who].denominator += probability * actor.probability / sum;
  }
}

ClaimBand band_of(std::span<const ClaimedRun> runs, const Range& claims, const Among& among) {
  ClaimBand band{claims};
  PartsByActor parts;
  for (const ClaimedRun& run : runs) {
    for (const RecordedClaim& plan : run.claims) add_plan(plan, among, band, parts);
  }
  band.ratio = ratio_over(parts);
  // Resampling knows no contact that was not found, but even independent plans would leave this much open.
  if (band.claimed > 0)
    band.ratio.upper =
        std::max(band.ratio.upper, binomial_estimate(band.found, band.plans).upper * band.plans / band.claimed);
  return band;
}

std::string ratio_text(const Estimate& ratio) {
  return fmt::format("{:.2f} ({:.2f} to {:.2f})", ratio.value, ratio.lower, ratio.upper);
}

/// The last band is that of all claims.
std::vector<ClaimBand> tabulate(std::span<const ClaimedRun> runs, const Among& among, Json& json, std::string& text) {
  std::vector<ClaimBand> bands;
  text += "claims (%)     plans  claimed  found  found / claimed (95 % interval)\n";
  for (const Range& claims : claim_ranges) {
    const ClaimBand& band = bands.emplace_back(band_of(runs, claims, among));
    const bool is_all = claims.length() == 1;
    const Json row{{"from", claims.low},
                   {"to", claims.high},
                   {"plans", band.plans},
                   {"claimed", band.claimed},
                   {"claimed_in_log", band.unshortened},
                   {"found", band.found},
                   {"ratio", estimate_json(band.ratio)}};
    (is_all ? json["all"] : json["bands"].emplace_back()) = row;
    text += fmt::format("{:<11} {:8} {:8.1f} {:6}  {}\n",
                        is_all ? "all" : fmt::format("{:g} to {:g}", 100 * claims.low, 100 * claims.high), band.plans,
                        band.claimed, band.found, band.claimed > 0 ? ratio_text(band.ratio) : "");
  }
  return bands;
}

/// For the interval, a run belongs to the actor that its plans claim most of.
std::string run_risk_text(std::span<const ClaimedRun> runs, Json& json) {
  PartsByActor parts;
  double claimed = 0;
  for (const ClaimedRun& run : runs) {
    std::map<std::size_t, double> claims{{0, 0}};
    for (const RecordedClaim& plan : run.claims) {
      for (const ActorClaim& actor : plan.actors) claims[actor.who] += actor.probability;
    }
    RatioPart& part = parts[std::ranges::max_element(claims, {}, [](const auto& one) { return one.second; })->first];
    part = {part.numerator + (run.outcome == Outcome::collision ? 1 : 0), part.denominator + run.run_risk};
    claimed += run.run_risk;
  }
  const auto goals = std::ranges::count(runs, Outcome::goal, &ClaimedRun::outcome);
  const auto collisions = std::ranges::count(runs, Outcome::collision, &ClaimedRun::outcome);
  const Estimate ratio = ratio_over(parts);
  json.update({{"runs", runs.size()},
               {"goal", goals},
               {"collision", collisions},
               {"run_risk", {{"claimed", claimed}, {"ratio", estimate_json(ratio)}}}});
  return fmt::format("Of {} runs, {} reached the goal and {} collided. Their run_risk claimed {:.1f} collisions{}.\n",
                     runs.size(), goals, collisions, claimed,
                     claimed > 0 ? ", so found / claimed is " + ratio_text(ratio) : "");
}

std::string reliability_diagram(std::span<const ClaimBand> bands) {
  constexpr double least = 1e-4;
  constexpr double factor = 1.5;
  SvgPlot plot({least, 1, "claimed probability of contact", 420, true},
               {least, 1, "plans that touched someone", 420, true});
  plot.add_area(
      {{{least, least}, {least, least * factor}, {1 / factor, 1}, {1, 1}, {1, 1 / factor}, {least * factor, least}}},
      R"(fill="#e1e5ea")");
  plot.add_line({{least, least}, {1, 1}}, diagonal_style);
  plot.add_key(plot_colours[0], "a band's mean, with its 95 % interval");
  plot.add_key("#e1e5ea", "within a factor of 1.5");
  for (const ClaimBand& band : bands) {
    const double mean = band.claimed / std::max(1, band.plans);
    if (mean == 0) continue;
    const auto shown = [&](double ratio) { return std::clamp(ratio * mean, least, 1.0); };
    plot.add_estimate({std::max(mean, 1.05 * least), shown(band.ratio.value)}, shown(band.ratio.lower),
                      shown(band.ratio.upper), plot_colours[0], fmt::format("{} of {} plans", band.found, band.plans));
  }
  return plot.document();
}

}  // namespace

CalibrationDocuments recorded_claim_documents(std::span<const ClaimedRun> runs) {
  Json json = calibration_json("claims");
  std::string text;
  const std::vector<ClaimBand> bands = tabulate(runs, {}, json, text);
  std::string parts = "\nOf pedestrians alone:\n";
  const int with_people = tabulate(runs, {.vehicles = false}, json["pedestrians"], parts).back().plans;
  parts += "\nOf all others alone:\n";
  if (tabulate(runs, {.people = false}, json["vehicles"], parts).back().plans > 0 && with_people > 0) text += parts;
  text += fmt::format("\nWithout allowing for those who leave the recording, {:.1f} contacts were claimed.\n",
                      bands.back().unshortened);
  text += run_risk_text(runs, json);
  return {text, json_text(json, 2) + "\n", reliability_diagram(std::span(bands).first(bands.size() - 1))};
}

}  // namespace riskway
