#pragma once

#include <cstddef>
#include <optional>
#include <string_view>

#include "riskmap/math/pmf.hpp"
#include "sim/base/number_table.hpp"

namespace riskway {

/// The shortest axis of equal cells that has a centre at every number of a column, allowing for numbers that were
/// rounded and for centres that were left out. Without `cell_size`, the commonest step between centres is taken.
/// Throws InputError, which names a row that is off the grid.
GridAxis infer_axis(const NumberTable& table, std::size_t column, std::string_view name,
                    std::optional<double> cell_size);

}  // namespace riskway
