#pragma once

#include <filesystem>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>

namespace riskway {

/// Something that the user gave cannot be used. The message says where, why and what would do.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A whole file. Throws InputError if it is unreadable, or larger than `max_megabytes`.
std::string read_binary_file(const std::filesystem::path& file, int max_megabytes);

/// The same for text, without a byte-order mark.
std::string read_text_file(const std::filesystem::path& file, int max_megabytes);

/// Nothing unless the bytes are text in that encoding, which is named as for iconv, and agrees with ASCII.
std::optional<std::string> as_utf8(std::string bytes, const std::string& encoding = "UTF-8");

/// Says that it is not, and what to do.
std::string not_utf8(std::string_view bytes);

std::string lower_case(std::string_view text);

/// The fewest insertions, deletions, substitutions and swaps of neighbours that turn one into the other.
std::size_t edit_distance(std::string_view a, std::string_view b);

/// The candidate that the fewest edits turn `word` into, ignoring case. There must be one.
std::string nearest_spelling(std::string_view word, std::span<const std::string> candidates);

/// "unknown actor 'a'; did you mean 'b'?"
std::string unknown_name(std::string_view kind, std::string_view name, std::span<const std::string> known);

/// The start of some input, in quotes and fit to print.
std::string quoted_input(std::string_view text);

}  // namespace riskway
