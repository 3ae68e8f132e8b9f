find_package(rapidcheck REQUIRED)

riskway_tests(riskmap riskway::riskmap
  fit_quality_test.cpp
  fit_test.cpp
  intensity_map_test.cpp
  jet_test.cpp
  property_test.cpp
  risk_field_test.cpp
  risk_measures_test.cpp
  spline_test.cpp)
target_link_libraries(riskmap_tests PRIVATE rapidcheck)
