#pragma once

// A simulation as pictures.

#include <filesystem>
#include <span>

#include "sim/loop/simulation.hpp"
#include "sim/render/canvas/canvas.hpp"

namespace riskway::python {

/// The intensity (1/m^2) at each of the times, in a square of `extent` metres round `centre`. It is indexed
/// [time, x, y], and each value is the mean over its cell.
void fill_raster(std::span<const Prediction> predictions, const Pose& centre, std::span<const double> times, int cells,
                 double extent, std::span<float> values);

/// The present scene with its intensity field. The painter reads logs, so one of a single cycle goes into `scratch`.
render::Image snapshot_of(Simulation& simulation, int width, int height, const std::filesystem::path& scratch);

}  // namespace riskway::python
