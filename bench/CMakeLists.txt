find_package(benchmark REQUIRED)
find_package(fmt 8 REQUIRED)
find_package(TBB 2021 REQUIRED)

add_executable(riskway_bench campaign_bench.cpp cycle_bench.cpp paper_bench.cpp stage_bench.cpp traffic.cpp)
target_compile_definitions(riskway_bench PRIVATE RISKWAY_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(riskway_bench PRIVATE riskway::sim benchmark::benchmark_main TBB::tbb)

add_executable(riskway_agreement agreement.cpp)
target_link_libraries(riskway_agreement PRIVATE riskway::sim fmt::fmt)

add_executable(riskway_budget_study budget_study.cpp)
target_link_libraries(riskway_budget_study PRIVATE riskway::sim fmt::fmt TBB::tbb)

foreach(program riskway_bench riskway_agreement riskway_budget_study)
  riskway_configure(${program})
  set_target_properties(${program} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
endforeach()
