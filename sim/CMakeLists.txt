find_package(Boost 1.74 REQUIRED CONFIG)
find_package(fmt 8 REQUIRED)
find_package(hwy 1.0 REQUIRED)
find_package(muparser 2.3 REQUIRED)
find_package(nlohmann_json 3.10 REQUIRED)
find_package(pugixml 1.11 REQUIRED)
find_package(TBB 2021 REQUIRED)
find_package(tomlplusplus 3.3 REQUIRED)

riskway_library(sim
  audit/auditor.cpp
  audit/contact_kernel.cpp
  audit/futures.cpp
  behaviour/autopilot.cpp
  behaviour/everyone.cpp
  behaviour/path_follower.cpp
  behaviour/random_motion.cpp
  behaviour/social_force.cpp
  calibration/map_coverage.cpp
  calibration/plan_claims.cpp
  evaluation/expectation.cpp
  evaluation/ride.cpp
  evaluation/statistics.cpp
  evaluation/summary.cpp
  lanes/course.cpp
  lanes/lanes.cpp
  lanes/polyline.cpp
  log/cycle_json.cpp
  log/run_folder.cpp
  log/tracks_csv.cpp
  loop/closed_loop.cpp
  loop/pilot.cpp
  prediction/draws.cpp
  prediction/given_futures.cpp
  prediction/motion_model.cpp
  prediction/occupancy_manoeuvre.cpp
  prediction/particle_kernel.cpp
  prediction/particle_predictor.cpp
  prediction/predictor.cpp
  prediction/scenario_predictor.cpp
  scenario/actor.cpp
  scenario/expression.cpp
  scenario/parameter.cpp
  sensing/sensor.cpp
  sensing/tracker.cpp
  world/director.cpp
  world/ego_dynamics.cpp
  world/encounter.cpp
  world/mover.cpp
  world/world.cpp)
riskway_vector_sources(audit/contact_kernel.cpp prediction/particle_kernel.cpp)

# The part of the library that reads, writes and organises.
add_library(riskway_sim_files OBJECT
  calibration/documents.cpp
  campaign/campaign.cpp
  campaign/campaign_file.cpp
  campaign/campaign_page.cpp
  campaign/comparison.cpp
  campaign/cross_entropy.cpp
  campaign/digest.cpp
  campaign/falsify.cpp
  campaign/results.cpp
  campaign/slurm.cpp
  campaign/sweep.cpp
  campaign/trial.cpp
  commonroad/element.cpp
  commonroad/import.cpp
  commonroad/lanelet_route.cpp
  commonroad/read_file.cpp
  commonroad/read_obstacle.cpp
  log/output_file.cpp
  log/scenario_json.cpp
  log/summary_json.cpp
  occupancy/fit_series.cpp
  occupancy/grid_inference.cpp
  occupancy/json.cpp
  occupancy/map_file.cpp
  occupancy/npy.cpp
  occupancy/number_table.cpp
  occupancy/occupancy.cpp
  occupancy/path_risk.cpp
  page/html.cpp
  page/svg_plot.cpp
  process/command_line.cpp
  process/dialogue.cpp
  process/process_planner.cpp
  process/process_pool.cpp
  process/process_predictor.cpp
  process/protocol.cpp
  regression/baseline.cpp
  regression/junit.cpp
  regression/suite.cpp
  scenario/input.cpp
  scenario/key_reference.cpp
  scenario/recording.cpp
  scenario/settings.cpp
  scenario/toml/document.cpp
  scenario/toml/inheritance.cpp
  scenario/toml/read_actors.cpp
  scenario/toml/read_events.cpp
  scenario/toml/read_expectations.cpp
  scenario/toml/read_lanes.cpp
  scenario/toml/read_parameters.cpp
  scenario/toml/read_scenario.cpp
  scenario/toml/scenario_text.cpp
  scenario/toml/table_reader.cpp
  scenario/toml/write_document.cpp)
riskway_configure(riskway_sim_files)
riskway_compile_quickly(riskway_sim_files)
target_sources(riskway_sim PRIVATE $<TARGET_OBJECTS:riskway_sim_files>)

foreach(target riskway_sim riskway_sim_files)
  target_compile_definitions(${target} PUBLIC RISKWAY_VERSION="${PROJECT_VERSION}")
  target_link_libraries(${target}
    PUBLIC riskway::planner
    PRIVATE $<BUILD_INTERFACE:Boost::headers> fmt::fmt hwy::hwy muparser::muparser
      $<BUILD_INTERFACE:nlohmann_json::nlohmann_json> pugixml::pugixml TBB::tbb tomlplusplus::tomlplusplus)
endforeach()
