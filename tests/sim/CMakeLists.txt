riskway_tests(sim riskway::sim
  closed_loop_test.cpp
  prediction_test.cpp
  recording_test.cpp
  run_folder_test.cpp
  scenario_test.cpp
  world_test.cpp)
