find_package(benchmark REQUIRED)
find_package(fmt 8 REQUIRED)
find_package(TBB 2021 REQUIRED)
find_package(tomlplusplus 3.3 REQUIRED)

add_executable(riskway_bench)
riskway_add_folders(riskway_bench .)
riskway_configure(riskway_bench)
target_compile_definitions(riskway_bench PRIVATE RISKWAY_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(riskway_bench PRIVATE riskway::experiments benchmark::benchmark_main fmt::fmt TBB::tbb
  tomlplusplus::tomlplusplus)
set_target_properties(riskway_bench PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
