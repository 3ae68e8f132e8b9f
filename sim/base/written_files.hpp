#pragma once

#include <filesystem>
#include <optional>
#include <set>
#include <string>
#include <string_view>

namespace riskway {

/// Of a file's bytes.
std::string hash_of_file(const std::filesystem::path& file);

/// Replaces a folder's files only while they are as riskway wrote them. A hidden file there lists their hashes.
class WrittenFiles {
 public:
  static constexpr std::string_view list_name = ".riskway-written";

  explicit WrittenFiles(std::filesystem::path folder);

  /// Throws InputError if writing the file would lose anything: it is the user's, has been edited, or was made from
  /// another `source`. Nothing is lost if it already holds `text`.
  void check(const std::string& name, std::string_view source = "", std::optional<std::string_view> text = {}) const;
  /// Checks first. Throws OutputError too.
  void write(const std::string& name, std::string_view text, std::string_view source = "");

 private:
  std::filesystem::path folder_;
  std::set<std::string> lines_;
};

}  // namespace riskway
