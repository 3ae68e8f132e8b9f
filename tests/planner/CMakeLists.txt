riskway_tests(planner riskway::planner
  driving_ocp_test.cpp
  footprint_test.cpp
  ocp_planner_test.cpp
  road_test.cpp
  solver_test.cpp
  vehicle_test.cpp)
