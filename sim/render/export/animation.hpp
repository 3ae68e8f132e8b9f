#pragma once

#include <functional>
#include <string>

#include "sim/render/canvas/canvas.hpp"

namespace riskway::render {

/// Pictures of one size, which are made when they are asked for.
struct Animation {
  int frames = 1;
  int frames_per_second = 10;
  std::function<Image(int)> frame;
  std::string comment;  ///< goes into the file; plain words without quotes
};

/// The bytes of a GIF that loops.
std::string gif_file(const Animation& animation);

/// The bytes of an MP4 in H.264, whose sizes must be even. Throws InputError if there is no ffmpeg.
std::string mp4_file(const Animation& animation);

}  // namespace riskway::render
