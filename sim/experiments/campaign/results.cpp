#include "sim/experiments/campaign/results.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <fstream>
#include <limits>

#include "sim/base/output_file.hpp"

namespace riskway {

bool is_error(const Row& row) { return std::ranges::count(error_outcomes, row.at("outcome").get<std::string>()) > 0; }
bool is_settled(const Row& row) {
  return row.at("outcome") != error_outcomes[0] && row.at("outcome") != error_outcomes[1];
}

bool has_failed(const Row& row) { return row.at("passed") == false && row.at("outcome") != error_outcomes[2]; }

double number_at(const Row& row, const std::string& column) {
  const auto found = row.find(column);
  if (found != row.end() && found->is_boolean()) return found->get<bool>() ? 1 : 0;
  return found != row.end() && found->is_number() ? found->get<double>() : std::numeric_limits<double>::quiet_NaN();
}

std::vector<double> margins_in(const Row& row) {
  std::vector<double> margins;
  for (const Json& margin : row.value("margins", Json::array()))
    margins.push_back(margin.is_number() ? margin.get<double>() : std::numeric_limits<double>::infinity());
  return margins;
}

std::string table_line(const std::vector<std::string>& columns, const Row& row) {
  std::string line;
  for (const std::string& column : columns) {
    const auto found = row.find(column);
    if (&column != columns.data()) line += ',';
    if (found == row.end() || found->is_null()) continue;
    line += found->is_number() || found->is_boolean() ? found->dump()
                                                      : csv_cell(found->is_string() ? found->get<std::string>() : "");
  }
  return line + '\n';
}

std::filesystem::path chunk_file(const std::filesystem::path& folder, std::int64_t chunk) {
  return folder / campaign_files::chunks / fmt::format("{:06}.jsonl", chunk);
}

std::map<std::int64_t, Row> read_chunk(const std::filesystem::path& folder, const Campaign& campaign,
                                       std::int64_t chunk) {
  std::map<std::int64_t, Row> rows;
  std::ifstream stream(chunk_file(folder, chunk), std::ios::binary);
  for (std::string line; std::getline(stream, line);) {
    try {
      Row row = parse_json(line);
      const std::int64_t run = row.at("run");
      const bool is_whole =
          row.at("outcome").is_string() && row.at("passed").is_boolean() && row.at("seed").is_number();
      if (is_whole && run >= 0 && run < campaign.runs() && run / campaign.chunk_size == chunk)
        rows[run] = std::move(row);
    } catch (const Json::exception&) {        // NOLINT(bugprone-empty-catch): so its run is still missing
    } catch (const std::invalid_argument&) {  // NOLINT(bugprone-empty-catch)
    }
  }
  return rows;
}

void for_each_row(const std::filesystem::path& folder, const Campaign& campaign,
                  const std::function<void(const Row&)>& visit) {
  for (std::int64_t chunk = 0; chunk < campaign.chunks(); ++chunk) {
    for (const auto& [run, row] : read_chunk(folder, campaign, chunk)) visit(row);
  }
}

ChunkWriter::ChunkWriter(const std::filesystem::path& folder, std::int64_t chunk)
    : file_(chunk_file(folder, chunk)),
      descriptor_(open(file_.c_str(), O_RDWR | O_CREAT | O_APPEND | O_CLOEXEC, 0666)) {
  if (descriptor_ < 0) throw OutputError(file_, errno);
  // On a file system without locks, two writers at worst both do a run.
  flock(descriptor_, LOCK_EX);
  char last = '\n';
  is_in_line_ = pread(descriptor_, &last, 1, lseek(descriptor_, 0, SEEK_END) - 1) == 1 && last != '\n';
}

ChunkWriter::~ChunkWriter() {
  flock(descriptor_, LOCK_UN);  // a worker may still have a copy of the descriptor
  close(descriptor_);
}

void ChunkWriter::add(const Row& row) {
  const std::string line = fmt::format("{}{}\n", is_in_line_ ? "\n" : "", json_text(row));
  is_in_line_ = true;
  for (std::string_view rest = line; !rest.empty();) {
    const ssize_t written = write(descriptor_, rest.data(), rest.size());
    if (written < 0) throw OutputError(file_, errno);
    rest.remove_prefix(written);
  }
  is_in_line_ = false;
}

}  // namespace riskway
