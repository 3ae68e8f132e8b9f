#include "sim/occupancy/npy.hpp"

#include <fmt/format.h>

#include <bit>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <limits>
#include <string_view>

#include "sim/base/input.hpp"

namespace riskway {
namespace {

constexpr int max_npy_megabytes = 1000;

/// NumPy's descr, as in "<f8".
struct NpyType {
  bool big_endian = false;
  char kind = 'f';
  std::size_t size = 8;
};

std::uint64_t bits_of(std::string_view bytes, bool big_endian) {
  std::uint64_t bits = 0;
  for (std::size_t k = 0; k < bytes.size(); ++k) {
    bits = bits << 8U | static_cast<unsigned char>(bytes[big_endian ? k : bytes.size() - 1 - k]);
  }
  return bits;
}

double half_precision(std::uint64_t bits) {
  const auto exponent = static_cast<int>(bits >> 10U & 31U);
  const auto fraction = static_cast<double>(bits & 1023U);
  if (exponent == 31) return std::numeric_limits<double>::quiet_NaN();
  const double size = exponent == 0 ? std::ldexp(fraction, -24) : std::ldexp(1024 + fraction, exponent - 25);
  return bits >> 15U == 0 ? size : -size;
}

double decoded(std::string_view bytes, const NpyType& type) {
  const std::uint64_t bits = bits_of(bytes, type.big_endian);
  if (type.kind == 'f') {
    if (type.size == 2) return half_precision(bits);
    return type.size == 4 ? std::bit_cast<float>(static_cast<std::uint32_t>(bits)) : std::bit_cast<double>(bits);
  }
  const std::size_t spare = 64 - 8 * type.size;
  return type.kind == 'i' ? static_cast<double>(static_cast<std::int64_t>(bits << spare) >> spare)
                          : static_cast<double>(bits);
}

/// The header, a Python dictionary, from the value of `key` on. Empty if there is no such key.
std::string_view header_value(std::string_view header, std::string_view key) {
  const std::size_t start = header.find_first_not_of(": ", header.find(':', header.find(key)));
  return start == std::string_view::npos ? "" : header.substr(start);
}

NpyType type_in(std::string_view header) {
  const std::string_view rest = header_value(header, "descr");
  const std::string_view name = rest.empty() ? rest : rest.substr(1, rest.find(rest[0], 1) - 1);
  for (const std::string_view known : {"f2", "f4", "f8", "i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8", "b1"}) {
    if (name.size() == 3 && name.ends_with(known)) {
      return {name[0] == '>', known[0], static_cast<std::size_t>(known[1] - '0')};
    }
  }
  throw InputError(fmt::format("the array must hold plain real numbers, not {}; save it with astype(float)",
                               rest.starts_with('[') ? "records" : quoted_input(name)));
}

std::vector<std::size_t> shape_in(std::string_view header) {
  std::string_view rest = header_value(header, "shape");
  std::vector<std::size_t> shape;
  while (true) {
    rest.remove_prefix(std::min(rest.find_first_not_of("(, L"), rest.size()));
    if (rest.starts_with(')')) return shape;
    const auto [end, error] = std::from_chars(rest.begin(), rest.end(), shape.emplace_back());
    if (error != std::errc()) throw InputError("the header's shape is damaged");
    rest = {end, rest.end()};
  }
}

/// Where the element that is number `index` in C's order lies in Fortran's.
std::size_t fortran_place(std::size_t index, const std::vector<std::size_t>& shape) {
  std::size_t place = 0;
  for (std::size_t axis = shape.size(); axis-- > 0; index /= shape[axis]) {
    place = place * shape[axis] + index % shape[axis];
  }
  return place;
}

NpyArray parse_npy(std::string_view bytes) {
  if (bytes.starts_with("PK")) throw InputError("this is an .npz archive; save the one array with numpy.save");
  if (bytes.size() < 12 || !bytes.starts_with("\x93NUMPY")) throw InputError("this is not a NumPy .npy file");
  const int version = static_cast<unsigned char>(bytes[6]);
  if (version < 1 || version > 3) throw InputError(fmt::format("versions 1 to 3 of .npy are read, not {}", version));
  const std::size_t header_start = version == 1 ? 10 : 12;
  const std::size_t header_size = bits_of(bytes.substr(8, header_start - 8), false);
  if (header_size > bytes.size() - header_start) throw InputError("the file ends within its header");
  const std::string_view header = bytes.substr(header_start, header_size);
  const std::string_view data = bytes.substr(header_start + header_size);

  const NpyType type = type_in(header);
  NpyArray array{shape_in(header), {}};
  auto expected = static_cast<double>(type.size);  // a double cannot overflow here
  for (const std::size_t extent : array.shape) expected *= static_cast<double>(extent);
  if (expected != static_cast<double>(data.size())) {
    throw InputError(fmt::format("the shape ({}) needs {} bytes of data, but the file has {}",
                                 fmt::join(array.shape, ", "), expected, data.size()));
  }
  const bool fortran = header_value(header, "fortran_order").starts_with("True");
  array.values.resize(data.size() / type.size);
  for (std::size_t k = 0; k < array.values.size(); ++k) {
    array.values[k] = decoded(data.substr((fortran ? fortran_place(k, array.shape) : k) * type.size, type.size), type);
  }
  return array;
}

}  // namespace

NpyArray read_npy(const std::filesystem::path& file) {
  const std::string bytes = read_binary_file(file, max_npy_megabytes);
  try {
    return parse_npy(bytes);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", file.string(), error.what()));
  }
}

}  // namespace riskway
