#pragma once

// What `sweep` and `estimate` share: where a campaign's runs are done, here or on a cluster.

#include "sim/experiments/campaign/sweep.hpp"
#include "tools/cli/options.hpp"
#include "tools/cli/progress_bar.hpp"

namespace riskway {

struct CampaignArguments {
  RunArguments run;
  WorkerArguments workers;
  std::vector<std::string> planners;    ///< as NAME or NAME=WHAT
  std::vector<std::string> predictors;  ///< as NAME=COMMAND, with a planner's name
  std::string keep = "failures";
  std::optional<std::int64_t> chunk;
  bool slurm = false;
  std::string partition;
  std::string time;
  std::vector<std::string> sbatch;
  std::int64_t array_limit = 1000;
  std::optional<std::int64_t> throttle;
};

void add_keep_option(CLI::App& command, CampaignArguments& arguments);
/// `--out`, `--keep`, `--chunk` and those for Slurm.
void add_campaign_options(CLI::App& command, CampaignArguments& arguments);

/// Throws InputError.
std::vector<NamedPlanner> named_planners(const CampaignArguments& arguments);
SweepOptions sweep_options(const CampaignArguments& arguments);

/// Takes the planners' commands, the vector target and the size of a chunk from the arguments, and completes it.
void complete(Campaign& campaign, const CampaignArguments& arguments);

/// Does the backlog's runs. The counter goes on from `done_before`.
void work_off(const std::filesystem::path& folder, const Campaign& campaign, const Backlog& backlog,
              const CampaignArguments& arguments, RunCounter& counter, std::int64_t done_before = 0);

}  // namespace riskway
