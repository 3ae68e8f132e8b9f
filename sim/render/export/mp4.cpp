#include <fmt/format.h>

#include <bit>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <memory>
#include <stdexcept>

#include "sim/base/descriptor.hpp"
#include "sim/base/input.hpp"
#include "sim/base/output_file.hpp"
#include "sim/render/export/animation.hpp"

namespace riskway::render {

std::string mp4_file(const Animation& animation) {
  if (std::system("command -v ffmpeg > /dev/null") != 0) {
    throw InputError("an MP4 needs ffmpeg, which is not installed; install it, or write a .gif");
  }
  // ffmpeg has to seek in what it writes. A nameless file allows that, and leaves nothing behind.
  std::string name = std::filesystem::temp_directory_path() / "riskway-video-XXXXXX";
  const Descriptor video(mkstemp(name.data()));
  if (video.number() < 0) throw OutputError(name, errno);
  std::filesystem::remove(name);
  const std::string video_path = fmt::format("/dev/fd/{}", video.number());
  Image image = animation.frame(0);
  // Players guess the colours of a video that does not state them. Ours are sRGB.
  const std::string command = fmt::format(
      "ffmpeg -loglevel error -y -f rawvideo -pixel_format {} -video_size {}x{} -framerate {} -i - -c:v libx264 "
      "-preset veryfast -crf 18 -vf scale=out_color_matrix=bt709:out_range=tv -pix_fmt yuv420p -colorspace bt709 "
      "-color_primaries bt709 -color_trc iec61966-2-1 -color_range tv -movflags +faststart -metadata comment='{}' -f "
      "mp4 {}",
      std::endian::native == std::endian::little ? "bgra" : "argb", image.width, image.height,
      animation.frames_per_second, animation.comment, video_path);
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> pipe(popen(command.c_str(), "w"), &pclose);
  if (!pipe) throw std::runtime_error("cannot start ffmpeg");
  const auto usual_handler = std::signal(SIGPIPE, SIG_IGN);
  for (int k = 0; k < animation.frames; ++k) {
    if (k > 0) image = animation.frame(k);
    if (std::fwrite(image.pixels.data(), 4, image.pixels.size(), pipe.get()) != image.pixels.size()) break;
  }
  const int status = pclose(pipe.release());
  std::signal(SIGPIPE, usual_handler);
  if (status != 0) throw std::runtime_error("ffmpeg could not make the video; it needs the libx264 encoder");
  return read_binary_file(video_path, 4000);
}

}  // namespace riskway::render
