find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(hwy 1.0 REQUIRED)

riskway_library(riskmap
  auto_weights.cpp
  constrained_fit.cpp
  disk_integral.cpp
  fit.cpp
  fit_kernel.cpp
  fit_metrics.cpp
  fit_search.cpp
  fit_system.cpp
  intensity_map.cpp
  overlap_kernel.cpp
  overlap_map.cpp
  pmf.cpp
  projection_kernel.cpp
  quadratic_program.cpp
  risk_field.cpp
  risk_measures.cpp
  spline.cpp
  spline_basis.cpp
  vector_target.cpp)
riskway_vector_sources(fit_kernel.cpp overlap_kernel.cpp projection_kernel.cpp vector_target.cpp)
target_link_libraries(riskway_riskmap PUBLIC Eigen3::Eigen PRIVATE hwy::hwy)
