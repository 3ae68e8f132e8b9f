find_package(GTest REQUIRED)
find_package(nlohmann_json 3.10 REQUIRED)
include(GoogleTest)

# One program for each folder, so that a test links only the library that it is about.
function(riskway_tests folder library)
  list(TRANSFORM ARGN PREPEND ${folder}/)
  add_executable(${folder}_tests ${ARGN})
  riskway_configure(${folder}_tests)
  target_compile_definitions(${folder}_tests PRIVATE RISKWAY_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  target_link_libraries(${folder}_tests PRIVATE ${library} GTest::gmock GTest::gtest_main nlohmann_json::nlohmann_json)
  gtest_discover_tests(${folder}_tests)
endfunction()

riskway_tests(riskmap riskway::riskmap
  fit_reference_test.cpp
  fit_test.cpp
  intensity_map_test.cpp
  jet_test.cpp
  risk_field_test.cpp
  spline_test.cpp)
