riskway_tests(tools riskway::sim run_command_test.cpp test_command_test.cpp)
target_compile_definitions(tools_tests PRIVATE RISKWAY_PROGRAM="$<TARGET_FILE:riskway>")
add_dependencies(tools_tests riskway)
