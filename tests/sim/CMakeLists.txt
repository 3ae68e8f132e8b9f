riskway_tests(sim riskway::sim
  audit_test.cpp
  behaviour_test.cpp
  closed_loop_test.cpp
  commonroad_test.cpp
  ego_body_test.cpp
  event_test.cpp
  lanes_test.cpp
  parameter_test.cpp
  prediction_test.cpp
  random_scenario_test.cpp
  recording_test.cpp
  run_folder_test.cpp
  scenario_test.cpp
  sensor_test.cpp
  statistics_test.cpp
  world_test.cpp)

# It replaces malloc, so it is a program of its own.
find_package(TBB 2021 REQUIRED)
riskway_tests(allocation "riskway::sim;TBB::tbb" allocation_test.cpp)
