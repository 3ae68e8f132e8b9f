#include "sim/render/export/picture_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/crc.hpp>
#include <cmath>

#include "sim/analysis/log_queries.hpp"
#include "sim/base/output_file.hpp"
#include "sim/render/export/animation.hpp"
#include "sim/render/scene/painter.hpp"

namespace riskway::render {
namespace {

/// Each file carries this as a comment, which tells it from a file of the user's.
constexpr std::string_view signature = "Made by riskway render";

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

double riskiest_time(const RunLog& log) {
  if (log.summary && log.summary->outcome == Outcome::collision) return log.end_time();
  const auto riskiest = std::ranges::max_element(
      log.cycles, {}, [](const LoggedCycle& cycle) { return chosen_cost(cycle.decision, "risk").value_or(0); });
  return riskiest == log.cycles.end() ? 0 : riskiest->observation.time;
}

std::string still_file(RunLog& log, View view, const Timespan& span, Canvas::Kind kind) {
  if (span.from || span.to || span.frames_per_second || span.speed != 1) {
    throw InputError("--from, --to, --fps and --speed are for a .gif or .mp4; a still takes --time");
  }
  view.time = span.time ? checked_time(log, "--time", *span.time) : riskiest_time(log);
  Canvas canvas(view.width, view.height, layout_of(view).magnification, kind);
  Painter(log).draw(canvas, view);
  return kind == Canvas::Kind::svg ? fmt::format("{}<!-- {} -->\n", canvas.file(), signature)
                                   : signed_png(canvas.file());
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
  const bool is_still = format == ".png" || format == ".svg";
  if (!is_still && format != ".gif" && format != ".mp4") {
    throw InputError(fmt::format("{}: the name should end in .png, .svg, .gif or .mp4", file.string()));
  }
  check_is_ours(file);
  write_file(file, is_still ? still_file(log, std::move(view), span,
                                         format == ".svg" ? Canvas::Kind::svg : Canvas::Kind::raster)
                            : animation_file(log, std::move(view), span, format == ".gif"));
}

}  // namespace riskway::render
