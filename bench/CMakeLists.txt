find_package(benchmark REQUIRED)
find_package(fmt 8 REQUIRED)
find_package(TBB 2021 REQUIRED)

add_executable(riskway_bench cycle_bench.cpp paper_bench.cpp stage_bench.cpp traffic.cpp)
target_link_libraries(riskway_bench PRIVATE riskway::sim benchmark::benchmark_main TBB::tbb)

add_executable(riskway_agreement agreement.cpp)
target_link_libraries(riskway_agreement PRIVATE riskway::sim fmt::fmt)

foreach(program riskway_bench riskway_agreement)
  riskway_configure(${program})
  set_target_properties(${program} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
endforeach()
