find_package(CLI11 2.1 REQUIRED)
find_package(fmt 8 REQUIRED)
find_package(nlohmann_json 3.10 REQUIRED)

add_executable(riskway
  arguments.cpp
  calibrate_command.cpp
  check_command.cpp
  compare_command.cpp
  explain_command.cpp
  falsify_command.cpp
  fit_command.cpp
  fit_text.cpp
  live_window.cpp
  main.cpp
  number_list.cpp
  options.cpp
  paper_command.cpp
  progress_bar.cpp
  risk_command.cpp
  run_command.cpp
  summary_text.cpp
  sweep_command.cpp
  test_command.cpp
  view_commands.cpp)
riskway_configure(riskway)
riskway_compile_quickly(riskway)
target_link_libraries(riskway PRIVATE riskway::paper riskway::render CLI11::CLI11 fmt::fmt nlohmann_json::nlohmann_json)
set_target_properties(riskway PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
