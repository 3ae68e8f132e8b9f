#include "sim/experiments/campaign/slurm.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <fstream>
#include <limits>
#include <sstream>
#include <thread>
#include <utility>

#include "sim/base/file_lock.hpp"
#include "sim/base/output_file.hpp"
#include "sim/experiments/campaign/results.hpp"
#include "sim/experiments/campaign/sweep.hpp"
#include "sim/external/command_line.hpp"
#include "sim/external/process_pool.hpp"

namespace riskway {
namespace {

JobEnd call_slurm(std::vector<std::string> command, double timeout, const std::function<void()>& while_waiting = {}) {
  std::optional<Job> job = Job{std::move(command)};
  JobEnd result;
  run_jobs({[&] { return std::exchange(job, std::nullopt); }, [&](std::size_t, const JobEnd& end) { result = end; },
            while_waiting},
           1, timeout);
  return result;
}

std::int64_t array_limit(std::int64_t limit) {
  const std::string settings = call_slurm({"scontrol", "show", "config"}, 60).out;
  for (const std::string_view name : {"MaxArraySize", "max_array_tasks"}) {
    const std::size_t place = settings.find('=', settings.find(name));
    if (place == std::string::npos) continue;
    limit = std::clamp<std::int64_t>(std::strtoll(settings.c_str() + place + 1, nullptr, 10), 1, limit);
  }
  return limit;
}

/// Whether the queue has a job with this script. It outlives the command that submitted it.
bool is_queued(const std::filesystem::path& script) {
  const JobEnd end =
      call_slurm({"squeue", "--noheader", "--all", "--user", std::to_string(getuid()), "--format=%o"}, 600);
  if (end.status != 0 && end.status != 127)
    throw std::runtime_error(
        fmt::format("cannot tell whether the campaign is still queued, as squeue ended with status {}\n{}",
                    end.status.value_or(-1), end.error));
  std::istringstream lines(end.out);
  for (std::string line; std::getline(lines, line);) {
    // The folder may have been named otherwise, and the script's arguments may follow.
    const std::string name = script.filename();
    const std::size_t place = line.rfind(name);
    std::error_code ignored;
    if (place != std::string::npos && equivalent(script, line.substr(0, place + name.size()), ignored)) return true;
  }
  return false;
}

void tell(const SlurmOptions& options, const std::string& message) {
  if (options.on_message) options.on_message(message);
}

void wait_for_earlier_arrays(const std::filesystem::path& script, const SlurmOptions& options) {
  if (!is_queued(script)) return;
  tell(options, "waiting for the array of this campaign that is still in the queue");
  // The pauses grow, to spare the cluster's controller.
  for (int pause = 1; is_queued(script); pause = std::min(pause + 1, 30))
    std::this_thread::sleep_for(std::chrono::seconds(pause));
}

/// Counts the rows that tasks add to some chunks, and reads each byte once.
class RowCounter {
 public:
  RowCounter(const std::filesystem::path& folder, std::span<const std::int64_t> chunks) {
    for (const std::int64_t chunk : chunks) offsets_.emplace_back(chunk_file(folder, chunk), 0);
    count_new();
  }

  std::int64_t count_new() {
    std::int64_t lines = 0;
    for (auto& [file, offset] : offsets_) {
      std::ifstream stream(file, std::ios::binary);
      stream.seekg(offset);
      for (std::string line; std::getline(stream, line) && !stream.eof(); ++lines) offset += std::ssize(line) + 1;
    }
    return lines;
  }

 private:
  std::vector<std::pair<std::filesystem::path, std::streamoff>> offsets_;
};

/// Returns false if the array has more tasks than the user may have in the queue.
bool run_array(const std::filesystem::path& folder, std::span<const std::int64_t> chunks, const SlurmOptions& options,
               std::int64_t& done) {
  const std::filesystem::path own = absolute(folder / campaign_files::slurm);
  std::string pattern;
  for (const char letter : own.string()) pattern.append(letter == '%' ? 2 : 1, letter);
  std::vector<std::string> command{"sbatch", "--job-name=riskway", "--output=" + pattern + "/%A_%a.out"};
  command.insert(command.end(), options.sbatch_options.begin(), options.sbatch_options.end());
  command.insert(command.end(), {"--parsable", "--wait",
                                 fmt::format("--array=0-{}{}", chunks.size() - 1,
                                             options.throttle ? fmt::format("%{}", *options.throttle) : ""),
                                 (own / "task.sh").string()});
  for (const std::int64_t chunk : chunks) command.push_back(std::to_string(chunk));

  RowCounter counter(folder, chunks);
  auto next_count = std::chrono::steady_clock::now();
  const auto show_progress = [&] {
    if (std::chrono::steady_clock::now() < next_count || !options.on_progress) return;
    options.on_progress(done += counter.count_new());
    next_count = std::chrono::steady_clock::now() + std::chrono::seconds(2);
  };
  const JobEnd end = call_slurm(command, std::numeric_limits<double>::infinity(), show_progress);
  done += counter.count_new();
  if (end.status == 127 && end.out.empty()) throw InputError("--slurm needs sbatch, which is not on the PATH");
  // It prints the job's id as soon as it has one.
  if (!end.out.empty() || end.status == 0) return true;
  // Such a limit may come from an association, a QOS or a partition, and other jobs count too, so only a refusal tells.
  // Each of its names has this word, as AssocMaxSubmitJobLimit and QOSMaxSubmitJobPerUserLimit do.
  if (chunks.size() > 1 && end.error.find("SubmitJob") != std::string::npos) return false;
  throw InputError("Slurm refused the job: " + end.error);
}

}  // namespace

void run_on_slurm(const std::filesystem::path& folder, const Campaign& campaign, const SlurmOptions& options) {
  const std::filesystem::path script = folder / campaign_files::slurm / "task.sh";
  make_folder(script.parent_path());
  FileLock submitting(script.parent_path(), FileLock::Mode::if_free);
  if (!submitting.is_held()) {
    tell(options, "waiting for another command that is submitting this campaign");
    submitting = FileLock(script.parent_path(), FileLock::Mode::wait);
  }
  // A task's index picks its chunk from the script's arguments, so that indices stay below the limit.
  write_file(script, fmt::format("#!/bin/sh\nshift \"$SLURM_ARRAY_TASK_ID\"\nexec {} \"$1\"\n",
                                 shell_command(options.task_command)));
  wait_for_earlier_arrays(script, options);
  auto limit = static_cast<std::size_t>(array_limit(options.array_limit));
  Backlog backlog = find_backlog(folder, campaign, true);
  std::int64_t done = 0;
  for (int idle_rounds = 0; backlog.runs > 0;) {
    if (idle_rounds == 2) {
      throw std::runtime_error(fmt::format("Slurm's tasks left {} runs undone; their output is in {}", backlog.runs,
                                           (folder / campaign_files::slurm).string()));
    }
    for (std::span<const std::int64_t> rest = backlog.chunks; !rest.empty();) {
      const std::size_t count = std::min(limit, rest.size());
      tell(options, fmt::format("submitting an array of {} task{}", count, count > 1 ? "s" : ""));
      if (run_array(folder, rest.first(count), options, done)) {
        rest = rest.subspan(count);
      } else {
        limit = count / 2;
        tell(options, "that is over the limit on submitted jobs");
      }
    }
    wait_for_earlier_arrays(script, options);  // sbatch may have stopped waiting early
    const std::int64_t before = std::exchange(backlog, find_backlog(folder, campaign, false)).runs;
    idle_rounds = backlog.runs < before ? 0 : idle_rounds + 1;
  }
}

}  // namespace riskway
