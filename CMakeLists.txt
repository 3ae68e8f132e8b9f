cmake_minimum_required(VERSION 3.22)
project(riskway VERSION 0.1.0 LANGUAGES CXX)

option(RISKWAY_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(RISKWAY_BUILD_BENCHMARKS "Build the benchmarks" ${PROJECT_IS_TOP_LEVEL})
option(RISKWAY_WARNINGS_AS_ERRORS "Treat compiler warnings as errors" OFF)

include(cmake/targets.cmake)

add_subdirectory(riskmap)
add_subdirectory(planner)
add_subdirectory(sim)
add_subdirectory(sim/render)
add_subdirectory(bench/paper)
add_subdirectory(tools)

if(RISKWAY_BUILD_BENCHMARKS)
  add_subdirectory(bench)
endif()

if(RISKWAY_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
