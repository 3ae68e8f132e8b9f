#include "sim/experiments/calibration/documents.hpp"

#include <fmt/format.h>

#include "sim/base/output_file.hpp"
#include "sim/base/written_files.hpp"
#include "sim/experiments/calibration/calibration_json.hpp"
#include "sim/render/charts/svg_plot.hpp"

namespace riskway {
namespace {}  // namespace

CalibrationDocuments claim_documents(std::span<const ClaimCheck> checks) {
  constexpr double factor = 1.25;
  SvgPlot plot({1e-3, 1, "observed frequency of contact", 420, true}, {1e-3, 4, "claim", 420, true});
  plot.add_area({{{1e-3, 1e-3}, {1e-3, 1e-3 * factor}, {1, factor}, {1, 1 / factor}, {1e-3 * factor, 1e-3}}},
                R"(fill="#e1e5ea")");
  plot.add_line({{1e-3, 1e-3}, {1, 1}}, diagonal_style);
  plot.add_key(plot_colours[0], "the audit's probability");
  plot.add_key(plot_colours[1], "the paper's integral (s)");
  plot.add_key("#e1e5ea", "within a factor of 1.25");
  Json json = calibration_json("plans");
  std::string text = " claimed  observed (95 % interval)   ratio  replays  covered  integral  from\n";
  int shown_within = 0;
  double coverage = 0;
  for (const auto& [scenario, time, claimed, observed, replays, covered, integral] : checks) {
    json["plans"].push_back({{"scenario", scenario},
                             {"time", time},
                             {"claimed", estimate_json(claimed)},
                             {"observed", estimate_json(observed)},
                             {"replays", replays},
                             {"interval_coverage", covered},
                             {"paper_integral", integral}});
    text += fmt::format("{:6.3f} % {:7.3f} % ({:6.3f} to {:6.3f}) {:6.2f} {:8} {:6.1f} % {:7.3f} s  {} at {:.1f} s\n",
                        100 * claimed.value, 100 * observed.value, 100 * observed.lower, 100 * observed.upper,
                        claimed.value / observed.value, replays, 100 * covered, integral, scenario, time);
    plot.add_line({{observed.lower, claimed.value}, {observed.upper, claimed.value}},
                  fmt::format(R"(stroke="{}")", plot_colours[0]));
    plot.add_dot({observed.value, claimed.value}, 2.5, fmt::format(R"(fill="{}")", plot_colours[0]), scenario);
    plot.add_dot({observed.value, integral}, 2.5, fmt::format(R"(fill="{}")", plot_colours[1]), scenario);
    if (claimed.value <= factor * observed.lower && observed.upper <= factor * claimed.value) ++shown_within;
    coverage += covered / static_cast<double>(checks.size());
  }
  json["shown_within_1_25"] = shown_within;
  json["interval_coverage"] = coverage;
  text += fmt::format(
      "\nFor {} of {} plans the whole interval is within a factor of 1.25 of the claim.\nA cycle's 95 % intervals hold "
      "the "
      "observed frequency {:.1f} % of the time.\n",
      shown_within, checks.size(), 100 * coverage);
  return {text, json_text(json, 2) + "\n", plot.document()};
}

void prepare_calibration_folder(const std::filesystem::path& folder) {
  make_folder(folder);
  for (const char* name : {"calibration.json", "reliability.svg"}) WrittenFiles(folder).check(name);
}

void prepare_fit_folder(const std::filesystem::path& folder) {
  make_folder(folder);
  for (const char* name : {"fit.json", "prediction.toml"}) WrittenFiles(folder).check(name);
}

void write_fit(const std::filesystem::path& folder, const FitDocuments& documents) {
  WrittenFiles files(folder);
  files.write("prediction.toml", documents.models);
  files.write("fit.json", documents.json);
}

void write_calibration(const std::filesystem::path& folder, const CalibrationDocuments& documents) {
  WrittenFiles files(folder);
  files.write("calibration.json", documents.json);
  files.write("reliability.svg", documents.diagram);
}

}  // namespace riskway
