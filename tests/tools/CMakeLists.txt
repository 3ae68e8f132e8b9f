riskway_tests(tools riskway::sim campaign_test.cpp programs_test.cpp run_command_test.cpp test_command_test.cpp)
target_compile_definitions(tools_tests PRIVATE RISKWAY_PROGRAM="$<TARGET_FILE:riskway>")
add_dependencies(tools_tests riskway)

add_test(NAME slurm COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/slurm_test.sh $<TARGET_FILE:riskway>
  ${PROJECT_SOURCE_DIR}/scenarios/random_crossing.toml)
add_test(NAME commonroad_score COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/commonroad_score.sh $<TARGET_FILE:riskway>)
set_tests_properties(slurm commonroad_score PROPERTIES SKIP_RETURN_CODE 77 TIMEOUT 900)
