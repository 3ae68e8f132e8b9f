find_package(Boost 1.74 REQUIRED CONFIG)
find_package(fmt 8 REQUIRED)
find_package(hwy 1.0 REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(TBB 2021 REQUIRED)
pkg_check_modules(IPOPT REQUIRED IMPORTED_TARGET ipopt)

riskway_library(planner base geometry+model+ipopt map+rules+drivers route reference objective+ocp behaviour search+safety+mpc+baselines+planners riccati
  prediction+tracking audit+pipeline)
target_link_libraries(riskway_planner PUBLIC riskway::riskmap
  PRIVATE $<BUILD_INTERFACE:Boost::headers> fmt::fmt hwy::hwy PkgConfig::IPOPT TBB::tbb ${CMAKE_DL_LIBS})
