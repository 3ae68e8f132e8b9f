#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <span>

#include "sim/experiments/campaign/campaign.hpp"

namespace riskway {

enum class KeptLogs : std::uint8_t { failures, all, none };
inline constexpr std::array<std::string_view, 3> kept_logs_names{"failures", "all", "none"};

/// How to work. Only the programs and the timeout can change a result.
struct SweepOptions {
  int jobs = 1;
  double timeout = 300;  ///< s for one run
  KeptLogs logs = KeptLogs::failures;
  CampaignPrograms programs{};
  std::function<void(std::int64_t)> on_progress{};                   ///< gets the runs done in this call
  std::function<void(std::int64_t, const std::string&)> on_error{};  ///< gets a run without a result, and why
};

struct Backlog {
  std::vector<std::int64_t> chunks;
  std::int64_t runs = 0;
};

/// The runs without a row, and with `errors_too` those that crashed or hung.
Backlog find_backlog(const std::filesystem::path& folder, const Campaign& campaign, bool errors_too);

/// Does those runs of the chunks that have no row, or crashed or hung. It pins the campaign's vector target. Throws
/// InputError if one of its files changes, and std::runtime_error if something cannot be written; every row that is
/// stored by then stays.
void run_chunks(const std::filesystem::path& folder, const Campaign& campaign, std::span<const std::int64_t> chunks,
                const SweepOptions& options);

/// The run's scenario, with its programs. Throws InputError.
Scenario scenario_of_run(const Campaign& campaign, std::int64_t run, const CampaignPrograms& programs);

/// The command that repeats a run. `program` is what to call riskway.
std::string repeating_command(const Campaign& campaign, std::int64_t run, const std::string& program);

}  // namespace riskway
