#pragma once

#include <filesystem>
#include <functional>
#include <iosfwd>
#include <stdexcept>
#include <string>
#include <string_view>

namespace riskway {

/// A file could not be written, as when the disk is full.
class OutputError : public std::runtime_error {
 public:
  /// `error` is an errno.
  OutputError(const std::filesystem::path& file, int error);
};

/// Makes the folder and its parents if need be. Throws InputError, or OutputError if there is no room.
void make_folder(const std::filesystem::path& folder);

/// Whether nothing of the user's would be lost by writing `file`: it is absent, or begins with `opening` as ours do.
/// So does one of ours that was cut short.
bool is_replaceable(const std::filesystem::path& file, std::string_view opening);

/// Throws InputError unless it is. `maker` is what writes such files, as in "a run".
void check_replaceable(const std::filesystem::path& file, std::string_view opening, std::string_view maker);

/// Replaces the file in one step, so a failure leaves the old one. Throws OutputError.
void write_file(const std::filesystem::path& file, std::string_view text);
void write_file(const std::filesystem::path& file, const std::function<void(std::ostream&)>& write);

/// One cell of a CSV file. Text that a spreadsheet would run as a formula gets an apostrophe in front.
std::string csv_cell(std::string_view text);

}  // namespace riskway
