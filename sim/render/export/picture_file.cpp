#include "sim/render/export/picture_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/crc.hpp>
#include <cmath>

#include "sim/analysis/failure.hpp"
#include "sim/analysis/log_queries.hpp"
#include "sim/base/output_file.hpp"
#include "sim/render/export/animation.hpp"
#include "sim/render/scene/overview.hpp"
#include "sim/render/scene/painter.hpp"

namespace riskway::render {
namespace {

/// Each file carries this as a comment, which tells it from a file of the user's.
constexpr std::string_view signature = "Made by riskway render";
constexpr std::array still_formats{".png", ".svg", ".pdf"};  // by Canvas::Kind

void check_is_ours(const std::filesystem::path& file) {
  std::error_code ignored;
  if (!std::filesystem::exists(std::filesystem::symlink_status(file, ignored))) return;
  if (std::filesystem::is_regular_file(file, ignored)) {
    const std::string bytes = read_binary_file(file, 4000);
    if (bytes.empty() || bytes.find(signature) != std::string::npos) return;
  }
  throw InputError(fmt::format("{} is not from riskway render, and would be lost; choose another file", file.string()));
}

std::string big_endian(std::size_t value) {
  std::string bytes;
  for (const unsigned shift : {24U, 16U, 8U, 0U}) bytes += static_cast<char>(value >> shift & 0xFFU);
  return bytes;
}

std::string signed_png(std::string png) {
  constexpr std::size_t end_of_header = 33;
  const std::string chunk = fmt::format("tEXtComment{}{}", '\0', signature);
  boost::crc_32_type checksum;
  checksum.process_bytes(chunk.data(), chunk.size());
  return png.insert(end_of_header, big_endian(chunk.size() - 4) + chunk + big_endian(checksum.checksum()));
}

std::string signed_file(Canvas& canvas, Canvas::Kind kind) {
  std::string bytes = canvas.file();
  if (kind == Canvas::Kind::raster) return signed_png(std::move(bytes));
  if (kind == Canvas::Kind::svg) return fmt::format("{}<!-- {} -->\n", bytes, signature);
  return bytes.insert(bytes.rfind("startxref"), fmt::format("%{}\n", signature));  // no offset points past here
}

std::string still_file(RunLog& log, View view, const Timespan& span, Canvas::Kind kind) {
  if (span.from || span.to || span.frames_per_second || span.speed != 1) {
    throw InputError("--from, --to, --fps and --speed are for a .gif or .mp4; a still takes --time");
  }
  view.time = span.time ? checked_time(log, "--time", *span.time) : riskiest_time(log);
  Canvas canvas(view.width, view.height, layout_of(view).magnification, kind, view.theme);
  Painter(log).draw(canvas, view);
  return signed_file(canvas, kind);
}

std::string figure_file(RunLog& log, View view, const Timespan& span, Canvas::Kind kind) {
  if (span.time || span.frames_per_second || span.speed != 1)
    throw InputError("a strip or a trail takes --from and --to, not --time, --fps or --speed");
  const double from = checked_time(log, "--from", span.from.value_or(0));
  view.time = checked_time(log, "--to", span.to.value_or(log.end_time()));
  if (view.time < from) throw InputError("--to is before --from");
  Canvas canvas(view.width, view.height, layout_of(view).magnification, kind, view.theme);
  std::vector<double> times(span.moments);
  for (int k = 0; k < span.moments; ++k) times[k] = std::lerp(from, view.time, k / std::max(1.0, span.moments - 1.0));
  if (span.is_trail) {
    Painter(log).draw_trail(canvas, view, from);
  } else {
    Painter(log).draw_strip(canvas, view, times, span.is_whole);
  }
  return signed_file(canvas, kind);
}

std::string animation_file(RunLog& log, View view, const Timespan& span, bool is_gif) {
  if (span.time && (span.from || span.to)) throw InputError("give either --time, for one frame, or --from and --to");
  const double from = checked_time(log, span.time ? "--time" : "--from", span.time.value_or(span.from.value_or(0)));
  const double to = span.time ? from : checked_time(log, "--to", span.to.value_or(log.end_time()));
  if (to < from) throw InputError("--to is before --from");
  if (!is_gif && (view.width % 2 != 0 || view.height % 2 != 0))
    throw InputError("an MP4 needs an even width and height");
  const int rate = span.frames_per_second.value_or(is_gif ? 10 : 30);
  const double step = span.speed / rate;
  Painter painter(log);
  const auto frame = [&](int index) {
    view.time = std::min(to, from + index * step);
    return painter.image(view);
  };
  const Animation animation{1 + static_cast<int>(std::ceil((to - from) / step - 1e-6)), rate, frame,
                            std::string(signature)};
  return is_gif ? gif_file(animation) : mp4_file(animation);
}

}  // namespace

void write_picture(RunLog& log, View view, const Timespan& span, const std::filesystem::path& file) {
  const std::string format = lower_case(file.extension().string());
  const auto* const still = std::ranges::find(still_formats, format);
  const bool is_figure = span.is_trail || span.moments > 0;
  if (still == still_formats.end() && (is_figure || (format != ".gif" && format != ".mp4"))) {
    throw InputError(fmt::format("{}: the name should end in {}", file.string(),
                                 is_figure ? ".png, .svg or .pdf" : ".png, .svg, .pdf, .gif or .mp4"));
  }
  check_is_ours(file);
  const auto draw = is_figure ? figure_file : still_file;
  write_file(file, still == still_formats.end()
                       ? animation_file(log, std::move(view), span, format == ".gif")
                       : draw(log, std::move(view), span, static_cast<Canvas::Kind>(still - still_formats.begin())));
}

void write_overview(const Scenario& scenario, bool has_task, const View& view, const std::filesystem::path& file) {
  const auto* const still = std::ranges::find(still_formats, lower_case(file.extension().string()));
  if (still == still_formats.end())
    throw InputError(fmt::format("{}: without a run, the name should end in .png, .svg or .pdf", file.string()));
  check_is_ours(file);
  const auto kind = static_cast<Canvas::Kind>(still - still_formats.begin());
  Canvas canvas(view.width, view.height, layout_of(view).magnification, kind, view.theme);
  draw_overview(canvas, scenario, has_task, view);
  write_file(file, signed_file(canvas, kind));
}

}  // namespace riskway::render
