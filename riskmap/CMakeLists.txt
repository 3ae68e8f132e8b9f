find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(hwy 1.0 REQUIRED)

riskway_library(riskmap math+field simd fit)
target_link_libraries(riskway_riskmap PUBLIC Eigen3::Eigen PRIVATE hwy::hwy)
