#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "riskmap/vector_target.hpp"
#include "sim/base/written_files.hpp"
#include "sim/experiments/campaign/sweep.hpp"
#include "sim/experiments/campaign/trial.hpp"
#include "sim/experiments/comparison/tables.hpp"
#include "sim/render/charts/html.hpp"
#include "sim/render/export/scatter_chart.hpp"
#include "sim/render/report/report.hpp"
#include "sim/render/scene/painter.hpp"

namespace riskway {
namespace {

constexpr std::string_view document_file = "comparison.json";
constexpr std::string_view repeats_folder = "repeated";

std::string trade_off_chart(const Benchmark& benchmark, render::Canvas::Kind kind) {
  std::vector<const ComparedSetting*> settings(benchmark.settings.size());
  std::ranges::transform(benchmark.settings, settings.begin(), [](const ComparedSetting& setting) { return &setting; });
  std::ranges::sort(settings, {},
                    [](const ComparedSetting* setting) { return std::pair(setting->campaign, setting->number); });
  std::vector<render::ScatterSeries> series;
  for (const ComparedSetting* setting : settings) {
    if (std::ranges::count(series, setting->curve, &render::ScatterSeries::name) == 0)
      series.push_back({setting->curve, {}});
  }
  std::ranges::stable_sort(settings, {}, &ComparedSetting::place);
  for (const ComparedSetting* setting : settings) {
    const SettingFigures& figures = setting->overall;
    // A planner that gives up on the long trips would seem fast.
    const bool gives_up = 1 - figures.goal.value - figures.collision.value >= 0.05 || figures.goal.value == 0;
    const std::string note = gives_up ? fmt::format(" ({:.0f} % arrive)", 100 * figures.goal.value) : "";
    const bool is_alone = std::ranges::count(benchmark.settings, setting->curve, &ComparedSetting::curve) == 1;
    const auto& [rate, lower, upper] = figures.collision;
    std::ranges::find(series, setting->curve, &render::ScatterSeries::name)
        ->points.push_back({(is_alone || setting->point.empty() ? setting->name : setting->point) + note,
                            figures.trip_time,
                            {100 * rate, 100 * lower, 100 * upper}});
  }
  return render::scatter_chart(series, "Trip time (s)", "Runs with a collision (%)", kind);
}

/// Whether the run can be had again in `log`. A stored command is never started, so one with a program cannot.
bool repeat_run(const Campaign& campaign, const Row& row, const std::filesystem::path& log) {
  const Job job = trial_job(
      [&] {
        pin_vector_target(campaign.vector_target);
        return scenario_of_run(campaign, row.at("run"), {});
      },
      log);
  Row again;
  run_jobs({&job, 1}, 1, 300, [&](std::size_t /*job*/, const JobEnd& end) { again = trial_row(end); });
  return std::ranges::all_of(std::array{"outcome", "time", "distance"},
                             [&](const char* key) { return again.value(key, Json()) == row.value(key, Json()); });
}

std::string trail_picture(const std::filesystem::path& folder) {
  RunLog log(folder);
  render::View view;
  view.width = 1080;
  view.height = 480;
  view.time = log.end_time();
  view.theme = render::Theme::light;
  render::Canvas canvas(view.width, view.height, layout_of(view).magnification, render::Canvas::Kind::raster,
                        view.theme);
  render::Painter(log).draw_trail(canvas, view, 0);
  return fmt::format(R"(<img alt="Everyone's way in this run" src="{}">)", render::webp_address(canvas.pixels()));
}

std::string run_figure(const Benchmark& benchmark, const ComparedRun& one, const std::filesystem::path& out,
                       const std::string& program) {
  const ComparedSetting& setting = benchmark.settings[one.setting];
  const Campaign& campaign = benchmark.campaigns[setting.campaign];
  const std::filesystem::path& folder = benchmark.folders[setting.campaign];
  const Row row = read_chunk(folder, campaign, one.run / campaign.chunk_size).at(one.run);
  std::filesystem::path log = folder / campaign_files::logs / std::to_string(one.run);
  bool has_log = !is_error(row) && exists(log / "summary.json");
  if (!has_log && !is_error(row)) {
    log = out / repeats_folder / fmt::format("{}-{}", setting.campaign, one.run);
    has_log = repeat_run(campaign, row, log);
  }
  std::string facts = row.at("outcome");
  if (!is_error(row))
    facts += fmt::format(" at {:.2f} s, score {:.2f}", number_at(row, "time"), number_at(row, "score"));
  if (const double gap = number_at(row, "min_clearance"); gap > 0) facts += fmt::format(", clearance {:.2f} m", gap);
  return fmt::format("<figure><p><b>{}</b>: {}<small>{}</small></p>{}<br><code>{}</code></figure>\n",
                     html_text(setting.name), html_text(facts),
                     row.at("passed") == true ? "passed" : html_text(row.value("problems", "")),
                     has_log ? trail_picture(log)
                             : "<small>There is no picture, as this run's folder was not kept and it cannot be "
                               "repeated here. Sweep with --keep all.</small>",
                     html_text(repeating_command(campaign, one.run, program)));
}

std::string benchmark_page(const Benchmark& benchmark, const std::filesystem::path& out, const std::string& program) {
  std::string html;
  for (const std::string& verdict : verdicts_of(benchmark)) html += fmt::format("<p>{}</p>\n", html_text(verdict));
  for (const std::string& warning : benchmark.warnings)
    html += fmt::format("<p><b>Warning:</b> {}.</p>\n", html_text(warning));
  html += "<h2>Overall</h2>\n" + benchmark_table(benchmark, false).html() +
          "<small>A change is from the first row, on the same cases. Its 95 % interval takes several scenarios for a "
          "sample.</small>\n"
          R"(<h2>Collisions against trip time</h2><img alt="A point for each setting" src="trade_off.svg" width="800">)"
          "\n<h2>The runs that differ most</h2>\n";
  if (benchmark.differing.empty()) html += "<p>No run differs in its outcome, its score or its time.</p>\n";
  for (const auto& [scenario, runs] : benchmark.differing) {
    const Campaign& campaign = benchmark.campaigns[benchmark.settings.front().campaign];
    html += fmt::format("<h3>{}, seed {}</h3>\n<div class=\"figures of2\">{}{}</div>\n",
                        html_text(benchmark.scenarios[scenario]), campaign.seed_of(runs[0].run),
                        run_figure(benchmark, runs[0], out, program), run_figure(benchmark, runs[1], out, program));
  }
  if (benchmark.scenarios.size() > 1) html += "<h2>By scenario</h2>\n" + benchmark_table(benchmark, true).html();
  return html_page("<!DOCTYPE html>\n<!-- The report of a riskway comparison -->",
                   fmt::format("{} settings compared", benchmark.settings.size()), html);
}

}  // namespace

void write_benchmark(const Benchmark& benchmark, const std::filesystem::path& folder, const std::string& program) {
  std::vector<std::pair<std::string, std::string>> files{
      {"trade_off.pdf", trade_off_chart(benchmark, render::Canvas::Kind::pdf)},
      {"trade_off.svg", trade_off_chart(benchmark, render::Canvas::Kind::svg)}};
  for (const bool by_scenario : {false, true}) {
    const std::string stem = by_scenario ? "by_scenario" : "table";
    const TextTable table = benchmark_table(benchmark, by_scenario);
    files.insert(files.end(), {{stem + ".csv", benchmark_csv(benchmark, by_scenario)},
                               {stem + ".md", table.markdown()},
                               {stem + ".tex", narrow_table(table).latex()}});
  }
  files.emplace_back(document_file, benchmark_document(benchmark));
  WrittenFiles written(folder);
  for (const auto& [name, bytes] : files) written.check(name, "", bytes);
  written.check(std::string(campaign_files::report));
  if (!exists(folder / document_file)) written.check(std::string(repeats_folder));
  for (const auto& [name, bytes] : files) written.write(name, bytes);
  written.write(std::string(campaign_files::report), benchmark_page(benchmark, folder, program));
}

}  // namespace riskway
