// The documents of the fit to recordings, and of the maps' check against them.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "sim/experiments/calibration/calibration_json.hpp"
#include "sim/experiments/calibration/documents.hpp"
#include "sim/render/charts/svg_plot.hpp"
#include "sim/scenario/keys.hpp"

namespace riskway {
namespace {

using ActorCases = std::vector<std::vector<CoverageCase>>;

/// Those of a type, and of one of the times unless `ahead` is past them.
ActorCases cases_among(const ActorCases& actors, ActorType type, int ahead) {
  ActorCases some = actors;
  for (std::vector<CoverageCase>& cases : some) {
    std::erase_if(cases, [&](const CoverageCase& one) {
      return one.type != type || (ahead < std::ssize(coverage_times) && one.ahead != ahead);
    });
  }
  std::erase_if(some, [](const std::vector<CoverageCase>& cases) { return cases.empty(); });
  return some;
}

template <class Value>
std::vector<RatioPart> sums_of(const ActorCases& actors, const Value& value) {
  std::vector<RatioPart> parts;
  for (const std::vector<CoverageCase>& cases : actors) {
    RatioPart& part = parts.emplace_back(RatioPart{0, static_cast<double>(cases.size())});
    for (const CoverageCase& one : cases) part.numerator += static_cast<double>(value(one));
  }
  return parts;
}

std::vector<RatioPart> counts_within(const ActorCases& actors, double mass) {
  return sums_of(actors, [&](const CoverageCase& one) { return one.regions.mass <= mass; });
}

/// Keeping the velocity, with the variances along and across that these very cases have at each time.
class FittedGaussian {
 public:
  explicit FittedGaussian(const ActorCases& actors) : actors_(actors) {
    for (int ahead = 0; ahead < std::ssize(coverage_times); ++ahead) {
      const double share = ratio_of(sums_of(actors, [&](const CoverageCase& one) { return one.ahead == ahead; }));
      for (int axis = 0; axis < 2 && share > 0; ++axis) {
        variances_.at(ahead)[axis] =
            1e-12 +
            ratio_of(sums_of(
                actors, [&](const CoverageCase& one) { return one.ahead == ahead ? square(one.miss[axis]) : 0; })) /
                share;
      }
    }
    for (const std::vector<CoverageCase>& cases : actors) {
      for (const CoverageCase& one : cases)
        distances_.push_back((one.miss.array().square() / variances_.at(one.ahead)).sum());
    }
  }

  /// Of its region of that probability: the share of the cases in it, and its mean area.
  [[nodiscard]] double holds(double mass) const {
    return static_cast<double>(
               std::ranges::count_if(distances_, [&](double one) { return one <= -2 * std::log1p(-mass); })) /
           static_cast<double>(distances_.size());
  }
  [[nodiscard]] double area(double mass) const { return area_within(-2 * std::log1p(-mass)); }
  [[nodiscard]] double area_that_holds(double share) const { return area_within(percentile(distances_, share)); }

 private:
  [[nodiscard]] double area_within(double distance) const {
    return pi * distance * ratio_of(sums_of(actors_, [&](const CoverageCase& one) {
             return std::sqrt(variances_.at(one.ahead).prod());
           }));
  }

  const ActorCases& actors_;
  std::array<Eigen::Array2d, coverage_times.size()> variances_{};
  std::vector<double> distances_;  // squared Mahalanobis
};

/// Adds to a type's row of JSON, and returns its lines of text.
std::string regions_text(const ActorCases& actors, std::string_view type, Json& row) {
  const FittedGaussian gaussian(actors);
  std::string text;
  for (std::size_t k = 0; k < region_masses.size(); ++k) {
    const double mass = region_masses[k];
    const std::vector<RatioPart> counts = counts_within(actors, mass);
    Estimate holds = resampled_ratio(counts);
    holds.upper = std::min(holds.upper, 1.0);
    // Resampling knows no miss that was not found, but even independent cases would leave this much open.
    double cases = 0;
    for (const RatioPart& part : counts) cases += part.denominator;
    holds.lower = std::min(holds.lower, binomial_estimate(holds.value * cases, static_cast<int>(cases)).lower);
    const double area = ratio_of(sums_of(actors, [&](const CoverageCase& one) { return one.regions.areas.at(k); }));
    row["regions"][fmt::format("{}", mass)] = {{"holds", estimate_json(holds)},
                                               {"area", area},
                                               {"gaussian",
                                                {{"holds", gaussian.holds(mass)},
                                                 {"area", gaussian.area(mass)},
                                                 {"area_to_hold_as_many", gaussian.area_that_holds(holds.value)}}}};
    text += fmt::format("{:<11} {:6} {:4.0f} % {:6.1f} ({:5.1f} to {:5.1f}) {:7.2f} {:15.1f} {:7.2f} {:17.2f}\n", type,
                        actors.size(), 100 * mass, 100 * holds.value, 100 * holds.lower, 100 * holds.upper, area,
                        100 * gaussian.holds(mass), gaussian.area(mass), gaussian.area_that_holds(holds.value));
  }
  return text;
}

/// Adds the usual measures of trajectory prediction to a type's row of JSON, and returns its line of text.
std::string errors_text(const ActorCases& actors, std::string_view type, Json& row) {
  constexpr double least_log_density = -20;  // as in Trajectron++
  const auto mean_of = [&](const auto& value) { return ratio_of(sums_of(actors, value)); };
  const double whole = mean_of([](const CoverageCase& one) { return one.errors.has_value(); });
  std::string text = fmt::format("{:<11}", type);
  for (const auto& error : {std::pair("ade", &DisplacementErrors::ade),
                            {"fde", &DisplacementErrors::fde},
                            {"min_ade", &DisplacementErrors::min_ade},
                            {"min_fde", &DisplacementErrors::min_fde}}) {
    const double sum = mean_of([&](const CoverageCase& one) { return one.errors ? (*one.errors).*error.second : 0; });
    row[error.first] = whole > 0 ? Json(sum / whole) : Json();
    text += whole > 0 ? fmt::format(" {:7.3f}", sum / whole) : std::string(8, ' ');
  }
  const double log_likelihood =
      mean_of([&](const CoverageCase& one) { return std::max(least_log_density, std::log(one.regions.density)); });
  const double built_in = mean_of([](const CoverageCase& one) { return one.is_built_in; });
  row["log_likelihood"] = log_likelihood;
  row["built_in_share"] = built_in;
  return text + fmt::format(" {:15.3f} {:23.0f} %\n", log_likelihood, 100 * built_in);
}

}  // namespace

CalibrationDocuments coverage_documents(const ActorCases& actors) {
  SvgPlot plot({0, 100, "the region's probability (%)", 420}, {0, 100, "true positions in it (%)", 420});
  plot.add_line({{0, 0}, {100, 100}}, diagonal_style);
  Json json = calibration_json("maps");
  std::string text = "type        ahead    cases    50 %    90 %    99 %\n";
  std::string regions =
      "\ntype        actors region  holds (95 % interval)      m²  Gaussian: holds      m²  m² to hold as many\n";
  std::string errors = fmt::format(
      "\nErrors in m over {} s; the least are of {} futures.\n"
      "type            ADE     FDE  minADE  minFDE  log likelihood  by the built-in predictor\n",
      coverage_times.back(), best_of);
  for (std::size_t type = 0; type < actor_type_names.size(); ++type) {
    for (int ahead = 0; ahead <= std::ssize(coverage_times); ++ahead) {
      const bool is_all = ahead == std::ssize(coverage_times);
      const ActorCases some = cases_among(actors, static_cast<ActorType>(type), ahead);
      if (some.empty()) continue;
      std::size_t count = 0;
      for (const std::vector<CoverageCase>& cases : some) count += cases.size();
      const auto within = [&](double mass) { return ratio_of(counts_within(some, mass)); };
      json["coverage"].push_back({{"type", actor_type_names[type]},
                                  {"ahead", is_all ? Json() : Json(coverage_times[ahead])},
                                  {"cases", count},
                                  {"actors", some.size()},
                                  {"within", {{"0.5", within(0.5)}, {"0.9", within(0.9)}, {"0.99", within(0.99)}}}});
      text += fmt::format("{:<11} {:>5} {:8} {:7.1f} {:7.1f} {:7.1f}\n", actor_type_names[type],
                          is_all ? "all" : fmt::format("{} s", coverage_times[ahead]), count, 100 * within(0.5),
                          100 * within(0.9), 100 * within(0.99));
      if (!is_all) continue;
      regions += regions_text(some, actor_type_names[type], json["coverage"].back());
      errors += errors_text(some, actor_type_names[type], json["coverage"].back());
      PlotLine curve;
      for (int percent = 0; percent < 100; ++percent) curve.emplace_back(percent, 100 * within(percent / 100.0));
      plot.add_line(curve, fmt::format(R"(stroke="{}" stroke-width="1.5")", plot_colours.at(type)));
      plot.add_key(plot_colours.at(type), fmt::format("{} ({} cases)", actor_type_names[type], count));
    }
  }
  return {text + regions + errors, json_text(json, 2) + "\n", plot.document()};
}

FitDocuments fit_documents(std::span<const ModelFit> fits) {
  Json json = calibration_json("fit");
  FitDocuments documents{
      "The mean log density at recorded positions, on held-out actors and files, and the score that decides:\n", "",
      fmt::format("{}format = {}\n", models_opening, scenario_format)};
  for (ModelFit fit : fits) {
    Json& entry = json["types"][name_of(fit.type)] = {{"actors", fit.actors}, {"samples", fit.samples}};
    documents.text +=
        fmt::format("\n{:<36} actors   files   score\n", fmt::format("{} ({} actors)", name_of(fit.type), fit.actors));
    for (const auto& [name, by_actors, by_files, is_kept, score] : fit.steps) {
      entry["steps"].push_back({{"part", name},
                                {"by_actors", by_actors},
                                {"by_files", by_files ? Json(*by_files) : Json()},
                                {"score", score},
                                {"kept", is_kept}});
      documents.text +=
          fmt::format("  {:<33} {:7.3f} {:>7} {:7.3f}{}\n", name, by_actors,
                      by_files ? fmt::format("{:.3f}", *by_files) : "", score, is_kept ? "" : "  not kept");
    }
    documents.models += fmt::format("\n[prediction.{}]\n", name_of(fit.type));
    for (const Setting& setting : settings_of(fit.model)) {
      if (const auto* number = std::get_if<NumberField>(&setting.field))
        documents.models += fmt::format("{} = {:.3g}\n", setting.key, file_value(*number));
      if (const auto* truth = std::get_if<bool*>(&setting.field))
        documents.models += fmt::format("{} = {}\n", setting.key, **truth);
    }
  }
  documents.json = json_text(json, 2) + "\n";
  return documents;
}

}  // namespace riskway
