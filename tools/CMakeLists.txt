find_package(CLI11 2.1 REQUIRED)
find_package(fmt 8 REQUIRED)
find_package(nlohmann_json 3.10 REQUIRED)
find_package(TBB 2021 REQUIRED)

riskway_library(program cli cli/commands)
target_sources(riskway_program PRIVATE program.cpp)
set_source_files_properties(program.cpp PROPERTIES UNITY_GROUP cli)
riskway_compile_quickly(riskway_program)
target_compile_definitions(riskway_program PRIVATE RISKWAY_DATA_FOLDER="${CMAKE_INSTALL_DATADIR}/riskway")
target_link_libraries(riskway_program
  PUBLIC riskway::sim
  PRIVATE riskway::experiments riskway::paper fmt::fmt $<BUILD_INTERFACE:CLI11::CLI11>
    $<BUILD_INTERFACE:nlohmann_json::nlohmann_json> TBB::tbb)

add_executable(riskway main.cpp)
riskway_configure(riskway)
target_link_libraries(riskway PRIVATE riskway::program)
set_target_properties(riskway PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
