#include "sim/base/number_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <limits>
#include <map>
#include <optional>
#include <utility>

namespace riskway {
namespace {

constexpr int max_table_megabytes = 1000;
constexpr std::size_t max_title_lines = 100;
constexpr std::string_view table_separators = ",;\t| ";
constexpr std::size_t absent_column = std::string_view::npos;

using Cells = std::vector<std::string_view>;

std::string_view trimmed(std::string_view text, std::string_view padding = " \t") {
  const std::size_t first = text.find_first_not_of(padding);
  return first == std::string_view::npos ? "" : text.substr(first, text.find_last_not_of(padding) + 1 - first);
}

/// A spreadsheet's errors, such as #N/A and #DIV/0!, also start with # but stand for a value.
bool is_comment(std::string_view text) {
  if (!text.starts_with('#')) return false;
  const std::string_view word = text.substr(0, text.find_first_of(table_separators));
  return word != "#N/A" && word != "#NV" && !word.ends_with('!') && !word.ends_with('?');
}

/// Whether the comma in a number such as 1,500 could part thousands.
bool may_group_thousands(std::string_view number) {
  const std::size_t first = number.find_first_not_of("+-");
  const std::size_t comma = number.find(',');
  return number[first] != '0' && comma > first && comma - first <= 3 && comma + 4 == number.size();
}

std::optional<double> plain_number(std::string_view text) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  double number = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), number);
  if (end != text.end() || error == std::errc::invalid_argument) return std::nullopt;
  // The far tail of a distribution may be too small for a double, and is 0 then.
  if (error == std::errc::result_out_of_range) return std::strtod(std::string(text).c_str(), nullptr);
  return number;
}

/// Whether the # at `at` begins a comment. It does at the start of the line, as a word of its own, and once
/// `open_cells` cells are complete. Otherwise it is part of a text such as car#1.
bool begins_comment(std::string_view line, std::size_t at, std::size_t cells_before, std::size_t open_cells) {
  if (!is_comment(line.substr(at))) return false;
  const auto is_blank = [&](std::size_t k) { return k >= line.size() || line[k] == ' ' || line[k] == '\t'; };
  return cells_before >= open_cells || trimmed(line.substr(0, at)).empty() || (is_blank(at - 1) && is_blank(at + 1));
}

/// A separator within quotes does not count, and a run of blanks counts once. Empty cells at the end are dropped.
/// The first `open_cells` cells may have a # in them.
void split_cells(std::string_view line, char separator, Cells& cells, std::size_t open_cells = 0) {
  cells.clear();
  bool quoted = false;
  for (std::size_t start = 0, at = 0; at <= line.size(); ++at) {
    const bool ends = at == line.size() || (!quoted && begins_comment(line, at, cells.size(), open_cells));
    if (!ends && line[at] == '"') quoted = !quoted;
    if (!ends && (quoted || (line[at] != separator && (separator != ' ' || line[at] != '\t')))) continue;
    const std::string_view cell = trimmed(line.substr(start, at - start), " \t\"'");
    if (separator != ' ' || !cell.empty()) cells.push_back(cell);
    if (ends) break;
    start = at + 1;
  }
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
}

/// Also with a decimal comma or a typographic minus.
std::optional<double> cell_number(std::string_view cell) {
  if (const std::optional<double> number = plain_number(cell)) return number;
  constexpr std::string_view minus_sign = "\u2212";
  std::string text(cell);
  if (text.starts_with(minus_sign)) text.replace(0, minus_sign.size(), "-");
  std::ranges::replace(text, ',', '.');
  return plain_number(text);
}

/// "X (m)" has the name "x" and the unit "m".
struct Heading {
  explicit Heading(std::string_view cell) {
    const std::size_t bracket = std::min(cell.find_first_of("(["), cell.size());
    name = lower_case(trimmed(cell.substr(0, bracket)));
    unit = lower_case(trimmed(cell.substr(bracket), " ()[]"));
  }
  [[nodiscard]] bool names(const WantedColumn& column) const { return std::ranges::count(column.names, name) > 0; }

  std::string name;
  std::string unit;
};

class TableParser {
 public:
  TableParser(const std::filesystem::path& file, std::span<const WantedColumn> wanted, const RowFilter& filter)
      : wanted_(wanted), filter_(filter), places_(wanted.size(), absent_column) {
    table_.file = file;
    table_.columns.resize(wanted.size());
  }

  void read_line(std::string_view line) {
    ++line_;
    if (width_ == 0 && (take_header(line) || !take_first_row(line))) return;
    split_cells(line, separator_, cells_, open_cells());
    if (table_.doubtful_line == 0 && may_be_row(line)) table_.doubtful_line = line_;
    if (!cells_.empty() && cells_ != header_) read_row();
  }

  NumberTable finish() {
    if (width_ == 0) throw no_header();
    if (!mark_is_certain_ && !doubt_.empty()) throw InputError(doubt_);
    if (table_.lines.empty()) {
      throw InputError(fmt::format("{}: there is a header but no row{}", table_.file.string(),
                                   filter_place_ == absent_column
                                       ? ""
                                       : fmt::format(" whose {} is {}", filter_.name, quoted_input(filter_.value))));
    }
    return std::move(table_);
  }

 private:
  [[nodiscard]] InputError refuse(std::string_view problem) const {
    return InputError{fmt::format("{}:{}: {}", table_.file.string(), line_, problem)};
  }

  /// A remark may follow a row's last number at once, but not its last text.
  [[nodiscard]] std::size_t open_cells() const {
    const auto last = std::ranges::find(places_, width_ - 1);
    return last != places_.end() && !wanted_[last - places_.begin()].is_text ? width_ - 1 : width_;
  }

  /// Whether a comment such as #7,0.1,2,3 would be a row, as the first column is text.
  [[nodiscard]] bool may_be_row(std::string_view line) const {
    if (!line.starts_with('#') || line.starts_with("# ")) return false;
    const auto first = std::ranges::find(places_, 0);
    Cells cells;
    split_cells(line.substr(1), separator_, cells, width_);
    return first != places_.end() && wanted_[first - places_.begin()].is_text && cells.size() == width_;
  }

  [[nodiscard]] std::string expected_header() const {
    std::vector<std::string_view> all;
    std::vector<std::string_view> needed;
    for (const WantedColumn& column : wanted_) {
      if (!column.needs_header) all.emplace_back(column.names.front());
      if (!column.optional) needed.emplace_back(column.names.front());
    }
    return all == needed ? fmt::format("{}", fmt::join(all, ","))
                         : fmt::format("{} or {}", fmt::join(needed, ","), fmt::join(all, ","));
  }

  [[nodiscard]] InputError no_header() const {
    if (title_line_ == 0) {
      return InputError{fmt::format("{}: the file has no rows of {}", table_.file.string(), expected_header())};
    }
    return InputError{fmt::format("{}:{}: the header must name the columns {}, but is {}", table_.file.string(),
                                  title_line_, expected_header(), quoted_input(title_))};
  }

  [[nodiscard]] std::size_t place_of(const WantedColumn& column) const {
    const auto found = std::ranges::find_if(cells_, [&](std::string_view cell) { return Heading(cell).names(column); });
    return found == cells_.end() ? absent_column : found - cells_.begin();
  }

  /// NumPy writes its header as a comment.
  bool take_header(std::string_view line) {
    for (const char separator : table_separators) {
      split_cells(line.substr(std::min(line.find_first_not_of("# "), line.size())), separator, cells_);
      const auto missing = [&](const WantedColumn& c) {
        return !c.optional && !c.optional_in_header && place_of(c) == absent_column;
      };
      if (std::ranges::any_of(wanted_, missing)) continue;
      const bool commented = is_comment(trimmed(line));
      if (commented && cells_.size() > wanted_.size()) continue;  // prose about the columns
      separator_ = separator;
      header_ = cells_;
      width_ = commented ? 0 : cells_.size();  // the true header may yet follow a comment
      place_columns();
      return true;
    }
    return false;
  }

  void place_columns() {
    std::ranges::fill(places_, absent_column);
    table_.ignored.clear();
    for (std::size_t place = 0; place < cells_.size(); ++place) {
      const Heading heading(cells_[place]);
      const auto column = std::ranges::find_if(wanted_, [&](const WantedColumn& c) { return heading.names(c); });
      if (column == wanted_.end()) {
        if (heading.name.empty()) continue;  // a row index
        if (heading.name == filter_.name) filter_place_ = place;
        table_.ignored.emplace_back(cells_[place]);
        continue;
      }
      std::size_t& taken = places_[column - wanted_.begin()];
      if (taken != absent_column) throw refuse(fmt::format("two columns give {}; remove one", column->names.front()));
      if (!heading.unit.empty() && !column->unit.empty() && heading.unit != column->unit) {
        throw refuse(fmt::format("the column {} must be in {}", quoted_input(cells_[place]), column->unit));
      }
      taken = place;
    }
  }

  /// A row of numbers that no header has announced. Anything else is a title.
  bool take_first_row(std::string_view line) {
    const auto fits = [&](const std::string_view& cell) {
      return cell_number(cell) || (cells_.size() == wanted_.size() && wanted_[&cell - cells_.data()].is_text);
    };
    for (const char separator : table_separators) {
      split_cells(line, separator, cells_);
      if (cells_.size() < 2 || !std::ranges::all_of(cells_, fits)) continue;
      separator_ = separator;
      width_ = header_.empty() ? cells_.size() : header_.size();
      if (header_.empty()) place_columns_in_order();
      return true;
    }
    if (const std::string_view text = trimmed(line, " \t,;\""); !text.empty() && !is_comment(text)) {
      if (title_line_ != 0 && line_ > max_title_lines) throw no_header();
      // A line that has figures in it is more likely a row than the header.
      if (title_line_ == 0 || text.find_first_of("0123456789") == std::string_view::npos) {
        title_ = text;
        title_line_ = line_;
      }
    }
    return false;
  }

  void place_columns_in_order() {
    if (title_line_ != 0) throw no_header();
    const bool has_all = std::cmp_equal(width_, std::ranges::count(wanted_, false, &WantedColumn::needs_header));
    std::size_t next = 0;
    for (std::size_t k = 0; k < wanted_.size(); ++k) {
      if (!wanted_[k].optional || (has_all && !wanted_[k].needs_header)) places_[k] = next++;
    }
    if (next != width_) {
      throw refuse(fmt::format("without a header the columns must be {}, but there are {}", expected_header(), width_));
    }
  }

  void read_row() {
    if (cells_.size() > width_) {
      throw refuse(fmt::format("the row has {} fields, not {}{}", cells_.size(), width_,
                               separator_ == ',' ? "; between commas, numbers need a decimal point" : ""));
    }
    cells_.resize(width_);
    if (filter_place_ != absent_column && cells_[filter_place_] != filter_.value) return;
    for (std::size_t k = 0; k < wanted_.size(); ++k) {
      if (places_[k] == absent_column) continue;
      const std::string_view cell = cells_[places_[k]];
      const std::string& name = wanted_[k].names.front();
      if (cell.empty() && wanted_[k].may_be_empty) {
        table_.columns[k].push_back(std::numeric_limits<double>::quiet_NaN());
        continue;
      }
      if (cell.empty()) throw refuse(fmt::format("{} is missing", name));
      if (wanted_[k].is_text) {
        const auto [entry, is_new] = text_places_.try_emplace(cell, table_.texts.size());
        if (is_new) table_.texts.emplace_back(cell);
        table_.columns[k].push_back(static_cast<double>(entry->second));
        continue;
      }
      const std::optional<double> number = cell_number(cell);
      if (!number || !std::isfinite(*number)) {
        throw refuse(fmt::format("{} must be a finite number, not {}", name, quoted_input(cell)));
      }
      check_decimal_mark(cell);
      table_.columns[k].push_back(*number);
    }
    table_.lines.push_back(line_);
  }

  /// Where both marks occur, one of them groups thousands, and there is no telling which.
  void check_decimal_mark(std::string_view cell) {
    const auto is_mark = [](char letter) { return letter == '.' || letter == ','; };
    const std::size_t place = std::ranges::find_if(cell, is_mark) - cell.begin();
    if (place == cell.size()) return;
    const char mark = cell[place];
    if (decimal_mark_ != 0 && decimal_mark_ != mark) {
      throw refuse(fmt::format("{} has another decimal mark than the numbers before it; use points throughout",
                               quoted_input(cell)));
    }
    decimal_mark_ = mark;
    if (mark == '.' || !may_group_thousands(cell)) {
      mark_is_certain_ = true;
    } else if (doubt_.empty()) {
      doubt_ = refuse(fmt::format("the comma in {} may part decimals or thousands; use a decimal point and no grouping",
                                  quoted_input(cell)))
                   .what();
    }
  }

  std::span<const WantedColumn> wanted_;
  const RowFilter& filter_;
  NumberTable table_;
  std::vector<std::size_t> places_;  // of each wanted column in a row
  std::size_t filter_place_ = absent_column;
  std::size_t width_ = 0;  // 0 until the columns are known
  std::size_t line_ = 0;
  std::size_t title_line_ = 0;
  std::string_view title_;
  char separator_ = ',';
  char decimal_mark_ = 0;
  bool mark_is_certain_ = false;
  std::string doubt_;  // the message, should no number settle what the commas mean
  std::map<std::string_view, std::size_t> text_places_;
  Cells header_;
  Cells cells_;
};

}  // namespace

std::string column_name(std::string_view cell) { return Heading(cell).name; }

std::vector<std::string> NumberTable::warnings() const {
  std::vector<std::string> all;
  all.reserve(ignored.size() + 1);
  for (const std::string& name : ignored)
    all.push_back(fmt::format("{}: the column {} is not used", file.string(), quoted_input(name)));
  if (doubtful_line > 0) {
    all.push_back(fmt::format("{}:{}: a line that starts with # is a comment; put such an id in quotes", file.string(),
                              doubtful_line));
  }
  return all;
}

InputError NumberTable::error(std::size_t row, std::string_view problem) const {
  return InputError{fmt::format("{}:{}: {}", file.string(), lines.at(row), problem)};
}

NumberTable read_number_table(const std::filesystem::path& file, std::span<const WantedColumn> wanted,
                              const RowFilter& filter) {
  const std::string text = read_text_file(file, max_table_megabytes);
  TableParser parser(file, wanted, filter);
  for (auto start = text.begin(); start < text.end();) {
    const auto end = std::find_if(start, text.end(), [](char letter) { return letter == '\r' || letter == '\n'; });
    parser.read_line({start, end});
    if (end == text.end()) break;
    start = end + (std::string_view(end, text.end()).starts_with("\r\n") ? 2 : 1);
  }
  return parser.finish();
}

}  // namespace riskway
