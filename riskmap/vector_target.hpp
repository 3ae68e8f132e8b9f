#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace riskway {

/// The instruction set that the vector kernels use, such as "avx2". Rounding differs between them, so two results
/// are only the same to the last bit on the same one.
std::string vector_target();

/// The instruction sets that both this build and this CPU have, fastest first.
std::vector<std::string> available_vector_targets();

/// Makes the whole process use `name`, or the fastest for "auto". No kernel may be running meanwhile.
/// Throws std::invalid_argument if it is not available.
void pin_vector_target(std::string_view name);

}  // namespace riskway
