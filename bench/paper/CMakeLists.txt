find_package(Boost 1.74 REQUIRED CONFIG)
find_package(fmt 8 REQUIRED)
find_package(nlohmann_json 3.10 REQUIRED)
find_package(Threads REQUIRED)

riskway_library(paper
  auto_weights_study.cpp
  contours.cpp
  figures.cpp
  findings.cpp
  ocp_study.cpp
  report.cpp
  results_json.cpp
  study.cpp
  test_cases.cpp)
target_link_libraries(riskway_paper
  PUBLIC riskway::sim
  PRIVATE $<BUILD_INTERFACE:Boost::headers> fmt::fmt $<BUILD_INTERFACE:nlohmann_json::nlohmann_json> Threads::Threads)
riskway_compile_quickly(riskway_paper)
