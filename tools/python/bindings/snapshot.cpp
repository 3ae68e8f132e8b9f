#include "tools/python/bindings/snapshot.hpp"

#include "sim/log/run_folder.hpp"
#include "sim/pipeline/features.hpp"
#include "sim/prediction/predictor.hpp"
#include "sim/render/scene/painter.hpp"

namespace riskway::python {

void fill_raster(std::span<const Prediction> predictions, const Pose& centre, std::span<const double> times, int cells,
                 double extent, std::span<float> values) {
  std::vector<Prediction> local(predictions.begin(), predictions.end());
  for (Prediction& prediction : local) {
    for (Manoeuvre& manoeuvre : prediction.manoeuvres) {
      for (MapSlice& slice : manoeuvre.map.slices)
        slice.pose = {centre.to_local(slice.pose.position) + Eigen::Vector2d::Constant(extent / 2),
                      slice.pose.heading - centre.heading};
    }
  }
  const double cell = extent / cells;
  const Eigen::AlignedBox2d area(Eigen::Vector2d::Zero(), Eigen::Vector2d::Constant(extent - cell / 2));
  for (std::size_t k = 0; k < times.size(); ++k) {
    Eigen::Map<Eigen::ArrayXXf>(values.data() + k * cells * cells, cells, cells) =
        render::rasterise(local, times[k], false, area, cell).values.transpose().max(0).min(FeatureSource::largest);
  }
}

render::Image snapshot_of(Simulation& simulation, int width, int height, const std::filesystem::path& scratch) {
  CycleRecord record;
  record.observation = simulation.observation();
  const std::span<const Prediction> predictions = simulation.predictions();
  record.predictions.assign(predictions.begin(), predictions.end());
  record.decision.plan = {simulation.scenario().planner.period, {record.observation.ego}, {}};
  {
    // The painter works the built-in predictor's maps out again, which is quicker than reading them.
    const bool is_built_in = predictors().is_built_in(simulation.scenario().prediction.kind);
    RunFolder folder(scratch, simulation.scenario(), is_built_in ? LogDetail::compact : LogDetail::full);
    folder.add_state(simulation.truth());
    folder.add_cycle(record);
  }
  RunLog log(scratch);
  render::View view;
  view.width = width;
  view.height = height;
  render::Canvas canvas(width, height, layout_of(view).magnification);
  render::Painter(log).draw_strip(canvas, view, std::array{record.observation.time}, false);
  return canvas.pixels();
}

}  // namespace riskway::python
