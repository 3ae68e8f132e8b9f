find_package(CLI11 2.1 REQUIRED)
find_package(fmt 8 REQUIRED)
find_package(nlohmann_json 3.10 REQUIRED)

riskway_library(program
  arguments.cpp
  calibrate_command.cpp
  check_command.cpp
  compare_command.cpp
  explain_command.cpp
  falsify_command.cpp
  fit_command.cpp
  fit_text.cpp
  live_window.cpp
  number_list.cpp
  options.cpp
  paper_command.cpp
  program.cpp
  progress_bar.cpp
  risk_command.cpp
  run_command.cpp
  summary_text.cpp
  sweep_command.cpp
  test_command.cpp
  view_commands.cpp)
riskway_compile_quickly(riskway_program)
target_compile_definitions(riskway_program PRIVATE RISKWAY_DATA_FOLDER="${CMAKE_INSTALL_DATADIR}/riskway")
target_link_libraries(riskway_program
  PUBLIC riskway::sim
  PRIVATE riskway::paper riskway::render fmt::fmt $<BUILD_INTERFACE:CLI11::CLI11>
    $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)

add_executable(riskway main.cpp)
riskway_configure(riskway)
target_link_libraries(riskway PRIVATE riskway::program)
set_target_properties(riskway PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
