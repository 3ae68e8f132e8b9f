#pragma once

#include <string>
#include <vector>

namespace riskway {

/// Cells are plain text, and stay text in every form. The first columns are names, and the others figures.
struct TextTable {
  std::size_t name_columns = 1;
  std::vector<std::vector<std::string>> rows;  ///< the headings first

  /// In columns, for a terminal.
  [[nodiscard]] std::string plain() const;
  [[nodiscard]] std::string markdown() const;
  /// A `tabular` in small type that needs no package. A row of one cell spans all columns, and one without a name is
  /// smaller.
  [[nodiscard]] std::string latex() const;
  [[nodiscard]] std::string html() const;
};

}  // namespace riskway
