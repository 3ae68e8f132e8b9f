riskway_tests(occupancy riskway::sim
  commands_test.cpp
  map_file_test.cpp
  occupancy_actor_test.cpp
  occupancy_test.cpp)
target_compile_definitions(occupancy_tests PRIVATE RISKWAY_PROGRAM="$<TARGET_FILE:riskway>")
add_dependencies(occupancy_tests riskway)
