find_package(Threads REQUIRED)

riskway_library(paper .)
target_link_libraries(riskway_paper
  PUBLIC riskway::render
  PRIVATE $<BUILD_INTERFACE:Boost::headers> fmt::fmt $<BUILD_INTERFACE:nlohmann_json::nlohmann_json> Threads::Threads)
riskway_compile_quickly(riskway_paper)
