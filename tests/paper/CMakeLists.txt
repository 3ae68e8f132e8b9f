riskway_tests(paper riskway::paper
  fit_reference_test.cpp
  ocp_reference_test.cpp
  paper_ocp_test.cpp
  study_test.cpp)
