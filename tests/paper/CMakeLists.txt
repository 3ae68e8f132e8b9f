riskway_tests(paper riskway::sim
  ocp_reference_test.cpp
  paper_ocp_test.cpp)
