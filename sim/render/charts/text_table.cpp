#include "sim/render/charts/text_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "sim/render/charts/html.hpp"

namespace riskway {
namespace {

std::string on_one_line(std::string text) {
  std::ranges::replace_if(text, [](unsigned char letter) { return letter < ' ' || letter == 127; }, ' ');
  return text;
}

std::size_t letters_in(const std::string& text) {
  return std::ranges::count_if(text, [](unsigned char byte) { return (byte & 0xC0U) != 0x80U; });
}

std::string markdown_text(const std::string& text) {
  constexpr std::string_view special = R"(\`*_[]<>|~&$!#:@)";
  std::string safe;
  for (const char letter : on_one_line(text))
    safe.append(special.find(letter) == std::string_view::npos ? 0 : 1, '\\') += letter;
  return safe;
}

// Braces round [ and * keep a row's end from taking them as its argument, and those round others part ligatures.
std::string latex_text(const std::string& text) {
  static const std::map<char, std::string_view> replacements{{'\\', R"(\textbackslash{})"},
                                                             {'~', R"(\textasciitilde{})"},
                                                             {'^', R"(\textasciicircum{})"},
                                                             {'<', R"(\textless{})"},
                                                             {'>', R"(\textgreater{})"},
                                                             {'|', R"(\textbar{})"},
                                                             {'"', R"(\texttt{\char34})"},
                                                             {'`', R"(\textasciigrave{})"},
                                                             {'\'', R"(\textquotesingle{})"},
                                                             {'[', "{[}"},
                                                             {'*', "{*}"},
                                                             {'{', R"(\{)"},
                                                             {'}', R"(\})"},
                                                             {'$', R"(\$)"},
                                                             {'&', R"(\&)"},
                                                             {'#', R"(\#)"},
                                                             {'_', R"(\_)"},
                                                             {'%', R"(\%)"}};
  std::string safe;
  for (const char letter : on_one_line(text)) {
    if (letter == '-' && safe.ends_with('-')) safe += "{}";
    safe += replacements.contains(letter) ? replacements.at(letter) : std::string_view(&letter, 1);
  }
  return safe;
}

std::string latex_figure(const std::string& text) {
  std::string set;
  for (const char letter : latex_text(text))
    set += letter == '-' ? std::string_view("$-$") : std::string_view(&letter, 1);
  return set;
}

}  // namespace

std::string TextTable::plain() const {
  std::vector<std::size_t> widths(rows.front().size());
  for (const std::vector<std::string>& row : rows) {
    for (std::size_t k = 0; k < row.size(); ++k) widths[k] = std::max(widths[k], letters_in(row[k]));
  }
  std::string text;
  for (const std::vector<std::string>& row : rows) {
    for (std::size_t k = 0; k < row.size(); ++k) {
      const std::string room(widths[k] - letters_in(row[k]), ' ');
      text += (k < name_columns ? on_one_line(row[k]) + room : room + row[k]) + "  ";
    }
    text.erase(text.find_last_not_of(' ') + 1) += '\n';
  }
  return text;
}

std::string TextTable::markdown() const {
  std::string text;
  for (const std::vector<std::string>& row : rows) {
    for (const std::string& cell : row) text += "| " + markdown_text(cell) + " ";
    text += "|\n";
    if (&row != rows.data()) continue;
    for (std::size_t k = 0; k < row.size(); ++k) text += k < name_columns ? "|---" : "|--:";
    text += "|\n";
  }
  return text;
}

std::string TextTable::latex() const {
  const std::size_t columns = rows.front().size();
  std::string text =
      fmt::format("{{\\footnotesize\\setlength{{\\tabcolsep}}{{3pt}}\n\\begin{{tabular}}{{{}{}}}\n\\hline\n",
                  std::string(name_columns, 'l'), std::string(columns - name_columns, 'r'));
  for (const std::vector<std::string>& row : rows) {
    if (row.size() == 1) {
      text += fmt::format("\\hline\n\\multicolumn{{{}}}{{l}}{{\\itshape {}}} \\\\\n", columns, latex_text(row.front()));
      continue;
    }
    for (std::size_t k = 0; k < row.size(); ++k) {
      text += fmt::format("{}{}{}", k > 0 ? " & " : "", row.front().empty() && !row[k].empty() ? "\\tiny " : "",
                          k < name_columns ? latex_text(row[k]) : latex_figure(row[k]));
    }
    text += &row == rows.data() ? " \\\\\n\\hline\n" : " \\\\\n";
  }
  return text + "\\end{tabular}}\n";
}

std::string TextTable::html() const {
  std::string text = R"(<div class="scroll"><table>)";
  for (const std::vector<std::string>& row : rows) {
    text += "<tr>";
    for (std::size_t k = 0; k < row.size(); ++k)
      text += fmt::format("<{0}{1}>{2}</{0}>", &row == rows.data() ? "th" : "td",
                          k < name_columns ? R"( class="text")" : "", html_text(row[k]));
    text += "</tr>\n";
  }
  return text + "</table></div>\n";
}

}  // namespace riskway
