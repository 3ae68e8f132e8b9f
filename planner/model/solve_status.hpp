#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace riskway {

/// Why a solver stopped.
enum class SolveStatus : std::uint8_t { converged, iteration_limit, infeasible, failed, given_up };
inline constexpr std::array<std::string_view, 5> solve_status_names{"converged", "iteration_limit", "infeasible",
                                                                    "failed", "given_up"};

inline std::string_view name_of(SolveStatus status) { return solve_status_names.at(static_cast<std::size_t>(status)); }

}  // namespace riskway
