find_package(GTest REQUIRED)
find_package(nlohmann_json 3.10 REQUIRED)
include(GoogleTest)

# One program for each folder, so that a test links only the library that it is about.
function(riskway_tests name library)
  add_executable(${name}_tests ${ARGN})
  riskway_configure(${name}_tests)
  target_compile_definitions(${name}_tests PRIVATE RISKWAY_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  target_link_libraries(${name}_tests PRIVATE ${library} GTest::gmock GTest::gtest_main nlohmann_json::nlohmann_json)
  set_target_properties(${name}_tests PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
  gtest_discover_tests(${name}_tests)
endfunction()

add_subdirectory(riskmap)
add_subdirectory(planner)
add_subdirectory(sim)
add_subdirectory(tools)

file(GLOB scenarios CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/scenarios/*.toml)
foreach(scenario IN LISTS scenarios)
  cmake_path(GET scenario STEM name)
  add_test(NAME scenario.${name} COMMAND riskway run ${scenario} --headless --out ${PROJECT_BINARY_DIR}/runs/${name})
  foreach(solver riccati ipopt)
    add_test(NAME scenario.${name}.${solver} COMMAND riskway run ${scenario} --headless --set planner.solver=${solver}
      --out ${PROJECT_BINARY_DIR}/runs/${name}.${solver})
  endforeach()
endforeach()
