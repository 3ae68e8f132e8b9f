find_package(PkgConfig REQUIRED)
find_package(TBB 2021 REQUIRED)
pkg_check_modules(IPOPT REQUIRED IMPORTED_TARGET ipopt)

riskway_library(planner geometry+model+ipopt rules route reference ocp search+safety+mpc+baselines+planners riccati)
target_link_libraries(riskway_planner PUBLIC riskway::riskmap PRIVATE PkgConfig::IPOPT TBB::tbb ${CMAKE_DL_LIBS})
