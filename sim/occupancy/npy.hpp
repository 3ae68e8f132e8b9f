#pragma once

#include <cstddef>
#include <filesystem>
#include <vector>

namespace riskway {

/// The last index runs fastest.
struct NpyArray {
  std::vector<std::size_t> shape;
  std::vector<double> values;
};

/// Reads what numpy.save writes: real numbers, integers or booleans, in either byte order and either memory order.
/// Throws InputError.
NpyArray read_npy(const std::filesystem::path& file);

}  // namespace riskway
