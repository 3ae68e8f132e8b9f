#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "sim/experiments/campaign/campaign.hpp"

namespace riskway {

struct SlurmOptions {
  std::vector<std::string> task_command;  ///< does one chunk, whose number is added as the last argument
  std::vector<std::string> sbatch_options;
  std::int64_t array_limit = 1000;                  ///< the cluster's limits lower it
  std::optional<std::int64_t> throttle{};           ///< the most tasks at a time
  std::function<void(std::int64_t)> on_progress{};  ///< gets the runs done in this call
  std::function<void(const std::string&)> on_message{};
};

/// First waits for any array of the campaign that is still queued.
/// Submits the chunks that have work left as job arrays, one after another, and waits for them. What a cancelled or
/// failed task left undone is submitted again, until twice in a row nothing is gained. Throws InputError if Slurm
/// refuses a submission, and std::runtime_error if runs are still missing.
void run_on_slurm(const std::filesystem::path& folder, const Campaign& campaign, const SlurmOptions& options);

}  // namespace riskway
