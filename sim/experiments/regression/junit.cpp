#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <pugixml.hpp>
#include <sstream>

#include "sim/base/json.hpp"
#include "sim/experiments/regression/suite.hpp"

namespace riskway {
namespace {

/// XML can hold neither control characters nor bytes that are not UTF-8.
std::string xml_text(std::string text) {
  std::ranges::replace_if(text, [](unsigned char letter) { return letter < ' ' && letter != '\n'; }, ' ');
  return Json::parse(json_text(text));
}

void add_case(const CaseResult& result, bool shares_stem, pugi::xml_node suite) {
  pugi::xml_node node = suite.append_child("testcase");
  const std::string folder = result.file.parent_path().string();
  node.append_attribute("classname") = xml_text(folder.empty() ? "." : folder).c_str();
  node.append_attribute("name") =
      xml_text((shares_stem ? result.file.filename() : result.file.stem()).string()).c_str();
  node.append_attribute("file") = xml_text(result.file.string()).c_str();
  node.append_attribute("time") = fmt::format("{:.3f}", result.seconds).c_str();
  if (result.verdict != Verdict::passed) {
    pugi::xml_node problem = node.append_child(result.verdict == Verdict::failed ? "failure" : "error");
    problem.append_attribute("message") = xml_text(fmt::format("{}", fmt::join(result.problems, "; "))).c_str();
    problem.text() = xml_text(fmt::format("{}\nrepeat: {}", fmt::join(result.problems, "\n"), result.repeat)).c_str();
  }
  if (result.notes.empty()) return;
  node.append_child("system-out").text() = xml_text(fmt::format("{}", fmt::join(result.notes, "\n"))).c_str();
}

}  // namespace

std::string junit_document(std::span<const CaseResult> results) {
  const auto count = [&](Verdict verdict) { return std::ranges::count(results, verdict, &CaseResult::verdict); };
  double seconds = 0;
  for (const CaseResult& result : results) seconds += result.seconds;

  pugi::xml_document document;
  pugi::xml_node suite = document.append_child("testsuites").append_child("testsuite");
  for (pugi::xml_node node : {suite.parent(), suite}) {
    node.append_attribute("name") = "riskway";
    node.append_attribute("tests") = results.size();
    node.append_attribute("failures") = count(Verdict::failed);
    node.append_attribute("errors") = count(Verdict::crashed) + count(Verdict::invalid);
    node.append_attribute("time") = fmt::format("{:.3f}", seconds).c_str();
  }
  const auto without_extension = [](const CaseResult& result) {
    return result.file.parent_path() / result.file.stem();
  };
  std::map<std::filesystem::path, int> uses;
  for (const CaseResult& result : results) ++uses[without_extension(result)];
  for (const CaseResult& result : results) add_case(result, uses[without_extension(result)] > 1, suite);
  std::ostringstream text;
  document.save(text, "  ");
  return text.str();
}

}  // namespace riskway
