cmake_minimum_required(VERSION 3.22)
project(own_planner LANGUAGES CXX)

find_package(riskway 0.1 REQUIRED)

add_executable(own_planner own_planner.cpp)
target_link_libraries(own_planner PRIVATE riskway::program)
