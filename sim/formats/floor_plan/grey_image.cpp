#include "sim/formats/floor_plan/grey_image.hpp"

#include <fmt/format.h>
#include <magick/api.h>

#include <memory>
#include <mutex>
#include <vector>

#include "sim/base/input.hpp"

namespace riskway {
namespace {

constexpr int max_image_megabytes = 250;

/// GraphicsMagick, on one thread: campaigns fork, which OpenMP's pool of threads does not survive.
class Decoder {
 public:
  Decoder() {
    static std::once_flag once;
    GetExceptionInfo(&failure);
    std::call_once(once, [&] { InitializeMagickEx(nullptr, MAGICK_OPT_NO_SIGNAL_HANDER, &failure); });
    threads_ = GetMagickResourceLimit(ThreadsResource);
    SetMagickResourceLimit(ThreadsResource, 1);
    options = CloneImageInfo(nullptr);
    options->subrange = 1;  // a Netpbm file may hold further images
  }
  Decoder(const Decoder&) = delete;
  Decoder& operator=(const Decoder&) = delete;
  ~Decoder() {
    DestroyImageInfo(options);
    DestroyExceptionInfo(&failure);
    SetMagickResourceLimit(ThreadsResource, threads_);
  }

  ImageInfo* options = nullptr;
  ExceptionInfo failure{};

 private:
  magick_int64_t threads_ = 1;
};

}  // namespace

void read_grey_image(const std::filesystem::path& file, std::int64_t most_pixels,
                     const std::function<void(std::span<const GreyPixel>)>& take) {
  std::string bytes = read_binary_file(file, max_image_megabytes);
  const auto refuse = [&](std::string_view why) { return InputError(fmt::format("{}: {}", file.string(), why)); };
  // The library knows other formats too, some of which open files or start programs.
  const bool is_png = bytes.starts_with("\x89PNG");
  const bool is_pgm = bytes.size() > 2 && bytes[0] == 'P' && bytes[1] >= '1' && bytes[1] <= '6';
  if (!is_png && !is_pgm && !bytes.starts_with("BM"))
    throw refuse("this is neither a PGM nor a PNG nor a BMP image; save it as one of them");
  const char* other_kind = is_png ? "PNG" : "BMP";
  if (is_pgm && bytes[1] <= '3') bytes += '\n';  // the library wants one after the last number of a text
  Decoder decoder;
  MagickStrlCpy(decoder.options->magick, is_pgm ? "PNM" : other_kind, MaxTextExtent);
  const auto check = [&](const void* result) {
    if (result != nullptr && decoder.failure.severity < ErrorException) return;
    throw refuse(fmt::format("the image is damaged ({}); save or copy it again",
                             decoder.failure.reason != nullptr ? decoder.failure.reason : "it has no pixels"));
  };
  using Decoded = std::unique_ptr<Image, decltype(&DestroyImageList)>;
  const Decoded header(PingBlob(decoder.options, bytes.data(), bytes.size(), &decoder.failure), &DestroyImageList);
  check(header.get());
  if (static_cast<double>(header->columns) * static_cast<double>(header->rows) > static_cast<double>(most_pixels)) {
    throw refuse(fmt::format("its {} x {} pixels are more than the limit of {} million; crop it, or use larger cells",
                             header->columns, header->rows, most_pixels / 1'000'000));
  }
  const Decoded image(BlobToImage(decoder.options, bytes.data(), bytes.size(), &decoder.failure), &DestroyImageList);
  check(image.get());
  std::vector<GreyPixel> row(image->columns);
  for (auto y = static_cast<long>(image->rows) - 1; y >= 0; --y) {
    const PixelPacket* pixels = AcquireImagePixels(image.get(), 0, y, image->columns, 1, &decoder.failure);
    check(pixels);
    for (std::size_t x = 0; x < row.size(); ++x) {
      const PixelPacket& pixel = pixels[x];
      // The luma of Rec. 601, as in Nav2.
      row[x] = {(299.0 * pixel.red + 587.0 * pixel.green + 114.0 * pixel.blue) / (1000.0 * MaxRGB),
                image->matte == 0 || pixel.opacity == OpaqueOpacity};
    }
    take(row);
  }
}

}  // namespace riskway
