#pragma once

#include <filesystem>
#include <string_view>

namespace riskway {

/// Makes the folder and its parents if need be. Throws InputError.
void make_folder(const std::filesystem::path& folder);

/// Whether nothing of the user's would be lost by writing `file`: it is absent, or begins with `opening` as ours do.
/// So does one of ours that was cut short.
bool is_replaceable(const std::filesystem::path& file, std::string_view opening);

/// Replaces the file in one step, so a failure leaves the old one. Throws std::runtime_error, with the system's reason.
void write_file(const std::filesystem::path& file, std::string_view text);

}  // namespace riskway
