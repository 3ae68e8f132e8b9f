riskway_tests(riskmap riskway::riskmap
  fit_reference_test.cpp
  fit_test.cpp
  intensity_map_test.cpp
  jet_test.cpp
  risk_field_test.cpp
  spline_test.cpp)
