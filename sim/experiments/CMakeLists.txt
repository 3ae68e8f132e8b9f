riskway_library(experiments campaign comparison falsification+regression rare_events calibration)
riskway_compile_quickly(riskway_experiments)
target_link_libraries(riskway_experiments
  PUBLIC riskway::render
  PRIVATE $<BUILD_INTERFACE:Boost::headers> fmt::fmt $<BUILD_INTERFACE:nlohmann_json::nlohmann_json> pugixml::pugixml
    TBB::tbb tomlplusplus::tomlplusplus)
