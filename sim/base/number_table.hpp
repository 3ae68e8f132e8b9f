#pragma once

#include <cstddef>
#include <filesystem>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "sim/base/input.hpp"

namespace riskway {

/// A column to look for. A header may give it any of `names`, in any case, and may add `unit` in brackets.
struct WantedColumn {
  std::vector<std::string> names;
  std::string_view unit;
  bool optional = false;
  bool is_text = false;             ///< its numbers are then places in the table's `texts`
  bool needs_header = false;        ///< for an optional one that has no place in a file without one
  bool optional_in_header = false;  ///< for one that only a file without a header must have
  bool may_be_empty = false;        ///< an empty cell is then NaN
};

/// Keeps only the rows that have `value` in the column `name`, if the file has such a column.
struct RowFilter {
  std::string name;
  std::string value;
};

/// Numbers, with the place in a file that each row came from.
struct NumberTable {
  std::filesystem::path file;
  std::vector<std::vector<double>> columns;  ///< in the order asked for; empty for an absent optional one
  std::vector<std::size_t> lines;            ///< of each row, from 1
  std::vector<std::string> ignored;          ///< the names of the file's other columns
  std::vector<std::string> texts{};          ///< each once

  std::size_t doubtful_line = 0;  ///< the first that is taken for a comment, though its # may begin an id

  /// About the columns and lines that were passed over.
  [[nodiscard]] std::vector<std::string> warnings() const;
  [[nodiscard]] InputError error(std::size_t row, std::string_view problem) const;
};

/// The name by which a header's cell is looked for: "X (m)" has the name "x".
std::string column_name(std::string_view cell);

/// Reads delimited text as programs and spreadsheets write it: parted by commas, semicolons, tabs, bars or blanks, with
/// quotes, comments after a # that is no part of a text, empty rows, titles above the header, and decimal commas where
/// they cannot be mistaken. Without a header, the columns must be the wanted ones in their order, with all the optional
/// ones or with none. Throws InputError, which names the line.
NumberTable read_number_table(const std::filesystem::path& file, std::span<const WantedColumn> wanted,
                              const RowFilter& filter = {});

}  // namespace riskway
