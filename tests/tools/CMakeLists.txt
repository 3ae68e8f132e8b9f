riskway_tests(tools riskway::sim campaign_test.cpp programs_test.cpp run_command_test.cpp stored_formats_test.cpp
  test_command_test.cpp)
target_compile_definitions(tools_tests PRIVATE RISKWAY_PROGRAM="$<TARGET_FILE:riskway>")
add_dependencies(tools_tests riskway)

add_test(NAME slurm COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/slurm_test.sh $<TARGET_FILE:riskway>
  ${PROJECT_SOURCE_DIR}/scenarios/random_crossing.toml)
add_test(NAME commonroad_score COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/commonroad_score.sh $<TARGET_FILE:riskway>)
add_test(NAME install COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/install_test.sh ${PROJECT_BINARY_DIR})
add_test(NAME fetch COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/fetch_test.sh)
set_tests_properties(slurm commonroad_score install fetch PROPERTIES SKIP_RETURN_CODE 77 TIMEOUT 900)

# The examples are built as outside projects. This only shows them to the linter.
add_library(examples OBJECT EXCLUDE_FROM_ALL ${PROJECT_SOURCE_DIR}/tools/examples/own_planner/own_planner.cpp
  ${PROJECT_SOURCE_DIR}/tools/examples/risk_cost/risk_cost.cpp)
riskway_configure(examples)
target_link_libraries(examples PRIVATE riskway::sim)
set_target_properties(examples PROPERTIES UNITY_BUILD OFF)
