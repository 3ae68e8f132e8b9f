#pragma once

#include "sim/formats/openscenario/node.hpp"
#include "sim/scenario/scenario.hpp"
#include "sim/storyboard/storyboard.hpp"

namespace riskway::openscenario {

/// Reads a scenario file from its root. The scenario gets the map, the ego's vehicle and the warnings, and the source
/// the ego's name and the files. Throws InputError.
storyboard::Storyboard read_file(const Node& root, OpenScenarioSource& source, Scenario& scenario);

}  // namespace riskway::openscenario
