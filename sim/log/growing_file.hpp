#pragma once

#include <filesystem>
#include <fstream>
#include <optional>
#include <string>
#include <string_view>

#include "sim/base/input.hpp"

namespace riskway {

/// The lines of a text file that another process may still be writing.
class GrowingFile {
 public:
  struct Line {
    std::string text;  ///< without its ending or a byte-order mark
    std::streamoff offset = 0;
    bool is_whole = true;  ///< false if no line ending follows it yet
  };

  /// With `is_csv`, a line goes on through the line endings inside quotes. Throws InputError.
  GrowingFile(std::filesystem::path file, bool is_csv);

  /// The next line that is not blank. It comes again until it is accepted.
  std::optional<Line> peek();
  void accept();

  std::string line_at(std::streamoff offset);

  /// About the line that was peeked at last.
  [[nodiscard]] InputError error(std::string_view why) const;

 private:
  std::filesystem::path file_;
  bool is_csv_;
  std::ifstream stream_;
  std::streamoff offset_ = 0;
  std::streamoff peeked_end_ = 0;
  int lines_ = 0;
  int peeked_lines_ = 0;
};

}  // namespace riskway
