cmake_minimum_required(VERSION 3.22)
project(uses_library LANGUAGES CXX)

# Imported targets belong to a directory, so these come first, and each sees only what its component brings.
foreach(component riskmap planner sim program)
  add_subdirectory(component ${component})
endforeach()

find_package(riskway 0.1 REQUIRED)

add_executable(risk_cost ../examples/risk_cost/risk_cost.cpp)
target_link_libraries(risk_cost PRIVATE riskway::riskmap)

add_executable(uses_library main.cpp)

# A file in headers/ includes one public header and nothing before it, and gets only that header's target.
function(use_headers target)
  list(TRANSFORM ARGN REPLACE ".+" "headers/\\0.cpp" OUTPUT_VARIABLE sources)
  add_library(uses_${target} OBJECT ${sources})
  # A parameter that has become narrower must not pass by conversion.
  target_compile_options(uses_${target} PRIVATE -Werror=conversion)
  target_link_libraries(uses_${target} PUBLIC riskway::${target})
  target_link_libraries(uses_library PRIVATE uses_${target})
endfunction()

use_headers(riskmap fit constrained_fit auto_weights fit_metrics fit_search intensity_map risk_field risk_measures
  vector_target)
use_headers(planner planner paper_ocp ipopt_solver riccati_solver)
use_headers(sim closed_loop predictor given_futures occupancy map_file)
use_headers(program program)
