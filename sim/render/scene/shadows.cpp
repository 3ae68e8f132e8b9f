#include <cmath>

#include "sim/render/canvas/theme.hpp"
#include "sim/render/scene/frame.hpp"

namespace riskway::render {

void draw_hidden_users(Canvas& canvas, const Frame& frame) {
  constexpr double cell = 3;  // units of the picture
  constexpr double strongest = 0.24;
  const std::optional<HiddenUsers>& hidden = frame.field.hidden;
  if (!hidden) return;
  const Camera& camera = frame.camera;
  const Box& box = camera.box;
  Occluders occluders = hidden->occluders_for(camera.centre, camera.sight().diagonal().norm() / 2);
  Image image{static_cast<int>(std::ceil(box.width / cell)), static_cast<int>(std::ceil(box.height / cell)), {}};
  for (int row = 0; row < image.height; ++row) {
    for (int column = 0; column < image.width; ++column) {
      const Point world = camera.to_world(Point(box.left, box.top) + cell * Point(column + 0.5, row + 0.5));
      const double alpha = strongest * hidden->intensity(world, occluders) / frame.log.scenario.sensor.hidden_rate;
      const auto channel = [&](unsigned shift) {
        return static_cast<std::uint32_t>(alpha *
                                          (((0xFF000000U | theme::hidden.rgb(canvas.theme())) >> shift) & 0xFFU))
               << shift;
      };
      image.pixels.push_back(channel(24) | channel(16) | channel(8) | channel(0));
    }
  }
  canvas.image(image, {box.left, box.top, cell * image.width, cell * image.height});
}

}  // namespace riskway::render
