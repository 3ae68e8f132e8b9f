#pragma once

#include "sim/scenario/scenario.hpp"
#include "tools/python/bindings/support.hpp"

namespace riskway::python {

/// Reads the scenario that a `riskway._source.Source` describes. Its planner or predictor may be a Python object.
Scenario scenario_from(const py::handle& source);

/// While it lives, such objects in this thread are reached through these callables, which take a message and return the
/// answer, both as JSON. The simulation holds no Python object, so it can be copied and destroyed without the GIL.
class ChannelsInUse {
 public:
  /// By role, and alive for longer than this.
  explicit ChannelsInUse(const py::dict& channels);
  ChannelsInUse(const ChannelsInUse&) = delete;
  ChannelsInUse& operator=(const ChannelsInUse&) = delete;
  ~ChannelsInUse();

 private:
  py::handle outer_;
};

}  // namespace riskway::python
