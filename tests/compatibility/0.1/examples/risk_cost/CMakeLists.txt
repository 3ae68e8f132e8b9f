cmake_minimum_required(VERSION 3.22)
project(risk_cost LANGUAGES CXX)

set(RISKWAY_URL "" CACHE STRING "The git URL of riskway")
set(RISKWAY_TAG main CACHE STRING "The commit to take")

include(FetchContent)
set(RISKWAY_ONLY_RISKMAP ON)
FetchContent_Declare(riskway GIT_REPOSITORY "${RISKWAY_URL}" GIT_TAG "${RISKWAY_TAG}")
FetchContent_MakeAvailable(riskway)

add_executable(risk_cost risk_cost.cpp)
target_link_libraries(risk_cost PRIVATE riskway::riskmap)
