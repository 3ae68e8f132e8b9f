#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <span>

namespace riskway {

struct GreyPixel {
  double shade = 0;  ///< the mean of red, green and blue; 0 is black and 1 is white
  bool is_opaque = true;
};

/// Hands each row of a PNG or Netpbm image to `take`, from the bottom up. Throws InputError; for more than
/// `most_pixels`, before it decodes any.
void read_grey_image(const std::filesystem::path& file, std::int64_t most_pixels,
                     const std::function<void(std::span<const GreyPixel>)>& take);

}  // namespace riskway
