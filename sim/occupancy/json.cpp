#include "sim/occupancy/json.hpp"

#include "sim/occupancy/fit_series.hpp"

namespace riskway {
namespace {

constexpr int fit_format = 1;

Json metrics_json(const FitMetrics& metrics) {
  return {{"mse", metrics.mse},
          {"max_gradient", metrics.max_gradient},
          {"max_curvature", metrics.max_curvature},
          {"tv", metrics.tv},
          {"support_growth", metrics.support_growth}};
}

Json trials_json(const std::vector<FitTrial>& trials) {
  Json list = Json::array();
  for (const auto& [options, metrics] : trials) {
    list.push_back({{"knots", options.knots}, {"degree", options.degree}, {"weights", weights_json(options.weights)}});
    list.back().update(metrics_json(metrics));
  }
  return list;
}

Json fitted_slice_json(const FittedSlice& slice) {
  Json json{{"t", slice.time}, {"weights", weights_json(slice.weights)}};
  json.update(metrics_json(slice.metrics));
  json["volume"] = slice.map.volume();
  json.update(spline_json(slice.map));
  return json;
}

}  // namespace

Json weights_json(const FitWeights& weights) { return {weights.mse, weights.tv, weights.tikhonov}; }

Json knot_search_json(const KnotSearch& search) {
  return {{"chosen", search.chosen}, {"undetermined", search.undetermined}, {"trials", trials_json(search.trials)}};
}

Json weight_sweep_json(const WeightSweep& sweep) {
  return {{"min_mse", sweep.min_mse()},
          {"balanced", sweep.balanced},
          {"min_tv", sweep.min_tv()},
          {"front", sweep.front},
          {"trials", trials_json(sweep.trials)}};
}

Json spline_json(const Spline& map) {
  Json rows = Json::array();
  for (const auto& row : map.coefficients.rowwise()) rows.push_back(std::vector<double>(row.begin(), row.end()));
  return {{"window", {map.x.lower(), map.x.upper(), map.y.lower(), map.y.upper()}},
          {"knots", {map.x.knots(), map.y.knots()}},
          {"degree", {map.x.degree(), map.y.degree()}},
          {"coefficients", rows}};
}

std::string fit_document(const std::string& file, const FittedSeries& series) {
  const FitRequest& request = series.request;
  Json json{{"format", fit_format},
            {"file", file},
            {"knots", request.options.knots},
            {"degree", request.options.degree},
            {"weights", request.weights == WeightChoice::automatic ? "auto" : weights_json(request.options.weights)},
            {"edges", request.options.edges == Edges::zero ? "zero" : "free"},
            {"constraint", "none"}};
  if (request.constraint) {
    json["constraint"] = request.constraint == FitConstraint::conservative ? "conservative" : "unit-volume";
  }
  json.update(metrics_json(series.metrics()));
  if (series.slices.size() == 1) {
    json.update(fitted_slice_json(series.slices[0]));
  } else {
    for (const FittedSlice& slice : series.slices) json["slices"].push_back(fitted_slice_json(slice));
  }
  if (series.knot_search) json["knot_search"] = knot_search_json(*series.knot_search);
  if (series.weight_sweep) json["weight_sweep"] = weight_sweep_json(*series.weight_sweep);
  return json_text(json) + "\n";
}

}  // namespace riskway
