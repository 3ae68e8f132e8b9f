find_package(PkgConfig REQUIRED)
find_package(TBB 2021 REQUIRED)
pkg_check_modules(IPOPT REQUIRED IMPORTED_TARGET ipopt)

riskway_library(planner
  area.cpp
  box_index.cpp
  challengers.cpp
  corridor.cpp
  driving_ocp.cpp
  driving_scene.cpp
  fallback.cpp
  footprint.cpp
  guesses.cpp
  ipopt_solver.cpp
  ocp.cpp
  ocp_planner.cpp
  paper_ocp.cpp
  plan.cpp
  plan_check.cpp
  planner.cpp
  riccati/solver.cpp
  risk_budget.cpp
  risk_limited_ocp.cpp
  rivals/keep_out.cpp
  rivals/paper_planner.cpp
  rivals/sampling_planner.cpp
  road.cpp
  route.cpp
  schedule.cpp
  smooth_path.cpp
  solver_choice.cpp
  vehicle.cpp)
target_link_libraries(riskway_planner PUBLIC riskway::riskmap PRIVATE PkgConfig::IPOPT TBB::tbb ${CMAKE_DL_LIBS})
