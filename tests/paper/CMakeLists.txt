riskway_tests(paper riskway::sim
  fit_reference_test.cpp
  ocp_reference_test.cpp
  paper_ocp_test.cpp)
