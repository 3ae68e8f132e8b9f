#include "sim/log/growing_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>
#include <system_error>
#include <utility>

namespace riskway {

GrowingFile::GrowingFile(std::filesystem::path file, bool is_csv) : file_(std::move(file)), is_csv_(is_csv) {
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(file_, ignored)) {
    throw InputError(fmt::format("{}: there is no such file; give a folder that riskway run wrote", file_.string()));
  }
  stream_.open(file_, std::ios::binary);
  if (!stream_) {
    throw InputError(fmt::format("{}: cannot open it: {}", file_.string(), std::generic_category().message(errno)));
  }
}

std::optional<GrowingFile::Line> GrowingFile::peek() {
  constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";
  if (!stream_.good() || peeked_end_ != offset_) {
    stream_.clear();
    stream_.seekg(offset_);
  }
  Line line{"", offset_};
  peeked_end_ = offset_;
  peeked_lines_ = lines_;
  for (std::string part; std::getline(stream_, part);) {
    line.is_whole = !stream_.eof();
    peeked_lines_ += 1;
    peeked_end_ += std::ssize(part) + (line.is_whole ? 1 : 0);
    line.text += part;
    if (is_csv_ && std::ranges::count(line.text, '"') % 2 == 1) {
      line.text += '\n';
      continue;
    }
    if (line.text.starts_with(byte_order_mark)) line.text.erase(0, byte_order_mark.size());
    line.text.erase(line.text.find_last_not_of(" \t\r") + 1);
    if (!line.text.empty()) return line;
    line.offset = peeked_end_;
  }
  return std::nullopt;
}

void GrowingFile::accept() {
  offset_ = peeked_end_;
  lines_ = peeked_lines_;
}

std::string GrowingFile::line_at(std::streamoff offset) {
  std::string text;
  stream_.clear();
  std::getline(stream_.seekg(offset), text);
  stream_.clear();
  stream_.seekg(peeked_end_);
  return text;
}

InputError GrowingFile::error(std::string_view why) const {
  return InputError{fmt::format("{}:{}: {}", file_.string(), std::max(1, peeked_lines_), why)};
}

}  // namespace riskway
