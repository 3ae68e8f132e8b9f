riskway_tests(occupancy riskway::sim
  occupancy_test.cpp)
