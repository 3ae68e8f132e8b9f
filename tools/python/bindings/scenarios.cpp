#include "tools/python/bindings/scenarios.hpp"

#include <fmt/format.h>
#include <pybind11/stl.h>

#include <utility>

#include "planner/base/random.hpp"
#include "sim/external/command_line.hpp"
#include "sim/external/peer.hpp"
#include "sim/external/programs.hpp"
#include "sim/formats/variation_file.hpp"

namespace riskway::python {
namespace {

py::handle& channels_in_use() {
  thread_local py::handle channels;
  return channels;
}

class ObjectPeer final : public Peer {
 public:
  explicit ObjectPeer(const char* role) : role_(role) {}

  std::string ask(std::string message) override {
    const HeldGil held;
    return channels_in_use()[role_](message).cast<std::string>();
  }
  void tell(std::string message) override { ask(std::move(message)); }
  [[nodiscard]] std::runtime_error failure(std::string_view did) override {
    return std::runtime_error(fmt::format("the {} {}", role_, did));
  }
  [[nodiscard]] std::unique_ptr<Peer> deep_copy() const override { return std::make_unique<ObjectPeer>(*this); }

 private:
  const char* role_;
};

/// The override that picks a case of a variation file, if it is one.
std::optional<std::string> drawn_case(const std::string& file, std::span<const std::string> overrides,
                                      std::int64_t seed) {
  const std::optional<VariationFile> variation = VariationFile::of(ScenarioText::flattened(file, overrides));
  if (!variation) return std::nullopt;
  std::mt19937_64 stream = random_stream(seed, "case", "");
  for (int tries = 0; tries < 1000; ++tries) {
    const auto number = static_cast<std::int64_t>(stream() % variation->cases());
    if (variation->is_within_constraints(number)) return VariationFile::choice_of(number);
  }
  return VariationFile::choice_of(variation->first_case());
}

}  // namespace

ChannelsInUse::ChannelsInUse(const py::dict& channels) : outer_(std::exchange(channels_in_use(), channels)) {}
ChannelsInUse::~ChannelsInUse() { channels_in_use() = outer_; }

Scenario scenario_from(const py::handle& source) {
  const auto file = source.attr("file").cast<std::string>();
  auto overrides = source.attr("overrides").cast<std::vector<std::string>>();
  const bool draws = source.attr("draw").cast<bool>();
  const auto case_seed = source.attr("case_seed").cast<std::optional<std::int64_t>>();
  Programs programs{words_of_command(source.attr("planner_command").cast<std::string>()),
                    words_of_command(source.attr("predictor_command").cast<std::string>()),
                    number_within(source.attr("program_timeout").cast<double>(), "program_timeout", 0.001, 1e6)};
  const py::dict channels = source.attr("channels");
  if (channels.contains("planner")) programs.make_planner = [] { return std::make_unique<ObjectPeer>("planner"); };
  if (channels.contains("predictor"))
    programs.make_predictor = [] { return std::make_unique<ObjectPeer>("predictor"); };

  const NativeWork work;
  if (const auto choice = case_seed ? drawn_case(file, overrides, *case_seed) : std::nullopt)
    overrides.push_back(*choice);
  Scenario scenario = read_scenario(file, overrides, draws ? ParameterChoice::drawn : ParameterChoice::defaults);
  if (scenario.planner.deadline > 0 && (programs.make_planner || programs.make_predictor))
    throw InputError("planner.deadline cannot interrupt a Python object; run it as a program, with riskway.serve");
  give_programs(scenario, programs);
  return scenario;
}

}  // namespace riskway::python
