#include <gif_lib.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <stdexcept>
#include <unordered_map>
#include <utility>

#include "sim/render/export/animation.hpp"

namespace riskway::render {
namespace {

constexpr int gif_colours = 128;
constexpr GifPixelType unchanged = gif_colours - 1;  // the transparent index

int colour_distance(std::uint32_t a, std::uint32_t b) {
  int sum = 0;
  for (const unsigned shift : {0U, 8U, 16U}) {
    const int difference = static_cast<int>(a >> shift & 0xFFU) - static_cast<int>(b >> shift & 0xFFU);
    sum += difference * difference;
  }
  return sum;
}

/// Takes, again and again, the colour that is commonest and farthest from those taken. Flat areas so keep their exact
/// colour, which giflib's own quantiser, with 5 bits a channel, does not give.
std::vector<std::uint32_t> choose_palette(const Animation& animation) {
  const int samples = std::min(animation.frames, 12);
  std::map<std::uint32_t, int> counts;
  for (int k = 0; k < samples; ++k) {
    const Image image = animation.frame(samples == 1 ? 0 : k * (animation.frames - 1) / (samples - 1));
    for (std::size_t pixel = 0; pixel < image.pixels.size(); pixel += 7) ++counts[image.pixels[pixel]];
  }
  struct Entry {
    std::uint32_t colour;
    double weight;
    int distance;
  };
  std::vector<Entry> entries;
  entries.reserve(counts.size());
  for (const auto& [colour, count] : counts) entries.push_back({colour, std::pow(count, 0.35), 1 << 20});
  std::vector<std::uint32_t> palette;
  while (palette.size() < unchanged) {
    palette.push_back(std::ranges::max(entries, {}, [](const Entry& e) { return e.weight * e.distance; }).colour);
    for (Entry& entry : entries)
      entry.distance = std::min(entry.distance, colour_distance(entry.colour, palette.back()));
  }
  return palette;
}

class GifWriter {
 public:
  explicit GifWriter(std::vector<std::uint32_t> palette) : palette_(std::move(palette)) {
    if (gif_ == nullptr) throw std::runtime_error("cannot begin a GIF");
  }
  GifWriter(const GifWriter&) = delete;
  GifWriter& operator=(const GifWriter&) = delete;
  ~GifWriter() { close(); }

  void begin(const Image& first, const std::string& comment) {
    std::array<GifColorType, gif_colours> colours{};
    std::ranges::transform(palette_, colours.begin(), [](std::uint32_t rgb) {
      return GifColorType{static_cast<GifByteType>(rgb >> 16U), static_cast<GifByteType>(rgb >> 8U),
                          static_cast<GifByteType>(rgb)};
    });
    const ColorMapObject map{gif_colours, GifBitSize(gif_colours), false, colours.data()};
    EGifSetGifVersion(gif_, true);
    check(EGifPutScreenDesc(gif_, first.width, first.height, 8, 0, &map));
    const std::array<char, 3> for_ever{1, 0, 0};
    check(EGifPutExtensionLeader(gif_, APPLICATION_EXT_FUNC_CODE));
    check(EGifPutExtensionBlock(gif_, 11, "NETSCAPE2.0"));
    check(EGifPutExtensionBlock(gif_, for_ever.size(), for_ever.data()));
    check(EGifPutExtensionTrailer(gif_));
    check(EGifPutComment(gif_, comment.c_str()));
    shown_.assign(first.pixels.size(), unchanged);
  }

  void add(const Image& image, int centiseconds) {
    const GraphicsControlBlock control{DISPOSE_DO_NOT, false, centiseconds, unchanged};
    std::array<GifByteType, 4> extension{};
    EGifGCBToExtension(&control, extension.data());
    check(EGifPutExtension(gif_, GRAPHICS_EXT_FUNC_CODE, extension.size(), extension.data()));
    check(EGifPutImageDesc(gif_, 0, 0, image.width, image.height, false, nullptr));
    std::vector<GifPixelType> indices(image.pixels.size());
    GifPixelType index = 0;
    for (std::size_t k = 0; k < indices.size(); ++k) {
      if (k == 0 || image.pixels[k] != image.pixels[k - 1]) index = nearest(image.pixels[k]);
      // Of the two ways to state a pixel that stays, the one that goes on a run packs better.
      const bool goes_on_run = k > 0 && indices[k - 1] == index;
      indices[k] = index == shown_[k] && !goes_on_run ? unchanged : index;
      shown_[k] = index;
    }
    check(EGifPutLine(gif_, indices.data(), static_cast<int>(indices.size())));
  }

  std::string finish() {
    close();
    return bytes_;
  }

 private:
  static int append(GifFileType* gif, const GifByteType* bytes, int count) {
    static_cast<std::string*>(gif->UserData)->append(reinterpret_cast<const char*>(bytes), count);
    return count;
  }

  void check(int result) const {
    if (result != GIF_OK) throw std::runtime_error(std::string("cannot make the GIF: ") + GifErrorString(gif_->Error));
  }

  void close() {
    if (gif_ != nullptr) EGifCloseFile(std::exchange(gif_, nullptr), nullptr);
  }

  GifPixelType nearest(std::uint32_t colour) {
    const auto [entry, is_new] = nearest_.try_emplace(colour);
    if (is_new) {
      const auto best =
          std::ranges::min_element(palette_, {}, [&](auto other) { return colour_distance(colour, other); });
      entry->second = static_cast<GifPixelType>(best - palette_.begin());
    }
    return entry->second;
  }

  std::vector<std::uint32_t> palette_;
  std::unordered_map<std::uint32_t, GifPixelType> nearest_;
  std::vector<GifPixelType> shown_;
  std::string bytes_;
  GifFileType* gif_ = EGifOpen(&bytes_, append, nullptr);
};

}  // namespace

std::string gif_file(const Animation& animation) {
  constexpr int pause_at_end = 100;  // centiseconds
  const auto start_of = [&](int frame) { return 100 * frame / animation.frames_per_second; };
  GifWriter writer(choose_palette(animation));
  for (int k = 0; k < animation.frames; ++k) {
    const Image image = animation.frame(k);
    if (k == 0) writer.begin(image, animation.comment);
    writer.add(image, k + 1 == animation.frames ? pause_at_end : start_of(k + 1) - start_of(k));
  }
  return writer.finish();
}

}  // namespace riskway::render
