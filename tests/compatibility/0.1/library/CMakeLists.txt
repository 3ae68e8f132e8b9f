cmake_minimum_required(VERSION 3.22)
project(uses_library LANGUAGES CXX)

# Imported targets belong to a directory, so these come first, and each sees only what its component brings.
foreach(component riskmap planner sim program)
  add_subdirectory(component ${component})
endforeach()

find_package(riskway 0.1 REQUIRED)

add_executable(risk_cost ../examples/risk_cost/risk_cost.cpp)
target_link_libraries(risk_cost PRIVATE riskway::riskmap)
