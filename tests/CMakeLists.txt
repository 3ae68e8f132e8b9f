find_package(GTest REQUIRED)
find_package(nlohmann_json 3.10 REQUIRED)
include(GoogleTest)

# One program for each folder, so that a test links only the library that it is about.
function(riskway_tests name library)
  add_executable(${name}_tests ${ARGN})
  riskway_configure(${name}_tests)
  riskway_compile_quickly(${name}_tests)
  target_compile_definitions(${name}_tests PRIVATE RISKWAY_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  target_link_libraries(${name}_tests PRIVATE ${library} GTest::gmock GTest::gtest_main nlohmann_json::nlohmann_json)
  set_target_properties(${name}_tests PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
  gtest_discover_tests(${name}_tests PROPERTIES LABELS unit)
endfunction()

add_subdirectory(fuzz)
add_subdirectory(occupancy)
add_subdirectory(paper)
add_subdirectory(render)
add_subdirectory(riskmap)
add_subdirectory(planner)
add_subdirectory(sim)
add_subdirectory(tools)

foreach(solver auto riccati ipopt)
  add_test(NAME suite.${solver} COMMAND riskway test ${PROJECT_SOURCE_DIR}/scenarios --set planner.solver=${solver}
    --out ${PROJECT_BINARY_DIR}/runs/${solver} --junit ${PROJECT_BINARY_DIR}/runs/${solver}.xml)
endforeach()
