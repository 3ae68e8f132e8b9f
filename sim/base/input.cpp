#include "sim/base/input.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <cerrno>
#include <fstream>
#include <system_error>
#include <vector>

namespace riskway {
namespace {

constexpr std::size_t longest_quote = 80;

}  // namespace

std::string read_binary_file(const std::filesystem::path& file, int max_megabytes) {
  const auto refuse = [&](std::string_view why) { return InputError(fmt::format("{}: {}", file.string(), why)); };
  std::error_code ignored;
  if (std::filesystem::is_directory(file, ignored)) throw refuse("this is a folder, not a file");
  std::ifstream stream(file, std::ios::binary);
  if (!stream) throw refuse("cannot open the file: " + std::generic_category().message(errno));

  const auto check_size = [&](std::uintmax_t size) {
    if (size <= max_megabytes * std::uintmax_t{1'000'000}) return;
    throw refuse(fmt::format("the file is larger than the limit of {} MB", max_megabytes));
  };
  if (std::filesystem::is_regular_file(file, ignored)) check_size(std::filesystem::file_size(file));
  std::string text;
  std::array<char, 65536> block{};
  while (stream.read(block.data(), block.size()) || stream.gcount() > 0) {
    text.append(block.data(), stream.gcount());
    check_size(text.size());
  }
  if (stream.bad()) throw refuse("cannot read the file");
  return text;
}

std::string read_text_file(const std::filesystem::path& file, int max_megabytes) {
  std::string text = read_binary_file(file, max_megabytes);
  if (text.find('\0') != std::string::npos) {
    throw InputError(fmt::format("{}: this is not UTF-8 text; if it is UTF-16, save it as UTF-8", file.string()));
  }
  if (text.starts_with("\xEF\xBB\xBF")) text.erase(0, 3);
  return text;
}

std::optional<std::string> as_utf8(std::string bytes, const std::string& encoding) {
  if (std::ranges::all_of(bytes, [](unsigned char byte) { return byte < 128; })) return bytes;
  iconv_t converter = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return std::nullopt;
  std::string text(3 * bytes.size(), '\0');
  char* from = bytes.data();
  char* to = text.data();
  std::size_t left = bytes.size();
  std::size_t room = text.size();
  iconv(converter, &from, &left, &to, &room);
  iconv_close(converter);
  text.resize(text.size() - room);
  return left == 0 ? std::optional(std::move(text)) : std::nullopt;
}

std::string not_utf8(std::string_view bytes) {
  return quoted_input(bytes) + " is not UTF-8 text, and may be in any other encoding; save the file as UTF-8";
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  std::ranges::transform(lower, lower.begin(), [](unsigned char letter) { return std::tolower(letter); });
  return lower;
}

std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::vector<std::size_t>> cost(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
  for (std::size_t i = 0; i <= a.size(); ++i) {
    for (std::size_t j = 0; j <= b.size(); ++j) {
      cost[i][j] = i + j;
      if (i == 0 || j == 0) continue;
      cost[i][j] =
          std::min({cost[i - 1][j] + 1, cost[i][j - 1] + 1, cost[i - 1][j - 1] + (a[i - 1] != b[j - 1] ? 1 : 0)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        cost[i][j] = std::min(cost[i][j], cost[i - 2][j - 2] + 1);
      }
    }
  }
  return cost.back().back();
}

std::string nearest_spelling(std::string_view word, std::span<const std::string> candidates) {
  const std::string wanted = lower_case(word.substr(0, longest_quote));
  // A word that is only cut short or drawn out, as `heading` is of `heading_deg`, is nearer than its edits say.
  return *std::ranges::min_element(candidates, {}, [&](const std::string& candidate) {
    const std::size_t edits = edit_distance(wanted, candidate);
    const bool contained = candidate.find(wanted) != std::string::npos || wanted.find(candidate) != std::string::npos;
    return contained ? edits : 4 * edits;
  });
}

std::string unknown_name(std::string_view kind, std::string_view name, std::span<const std::string> known) {
  return fmt::format("unknown {} {}; {}", kind, quoted_input(name),
                     known.empty() ? "the scenario has none"
                                   : fmt::format("did you mean {}?", quoted_input(nearest_spelling(name, known))));
}

std::string quoted_input(std::string_view text) {
  std::string shown(text.substr(0, longest_quote));
  std::ranges::replace_if(shown, [](unsigned char letter) { return std::iscntrl(letter) != 0; }, '?');
  return fmt::format("'{}{}'", shown, text.size() > longest_quote ? "..." : "");
}

}  // namespace riskway
