find_package(GIF 5.1 REQUIRED)
find_package(GTest REQUIRED)
find_package(nlohmann_json 3.10 REQUIRED)
find_package(rapidcheck REQUIRED)
find_package(TBB 2021 REQUIRED)
include(GoogleTest)

# One program for each library, so that a test links only what it is about. The further arguments are groups of folders.
function(riskway_tests name libraries)
  add_executable(${name}_tests)
  riskway_add_folders(${name}_tests ${ARGN})
  riskway_configure(${name}_tests)
  riskway_compile_quickly(${name}_tests)
  target_compile_definitions(${name}_tests PRIVATE RISKWAY_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
    RISKWAY_PROGRAM="${PROJECT_BINARY_DIR}/riskway")
  target_link_libraries(${name}_tests PRIVATE ${libraries} GTest::gmock GTest::gtest_main nlohmann_json::nlohmann_json)
  gtest_discover_tests(${name}_tests PROPERTIES LABELS ${name})
endfunction()

# A test in a new folder must not be passed over.
function(riskway_check_all_tests_are_built)
  file(GLOB_RECURSE unbuilt CONFIGURE_DEPENDS *_test.cpp)
  foreach(name IN LISTS ARGN)
    get_target_property(sources ${name}_tests SOURCES)
    list(REMOVE_ITEM unbuilt ${sources})
  endforeach()
  if(unbuilt)
    message(FATAL_ERROR "No test program has ${unbuilt}; add its folder in tests/CMakeLists.txt")
  endif()
endfunction()

riskway_tests(riskmap "riskway::riskmap;rapidcheck" riskmap)
riskway_tests(planner riskway::planner planner)
riskway_tests(sim riskway::experiments sim/base+sim/map+sim/metrics+sim/dynamics+sim/sensing+sim/world+sim/world/*
  sim/occupancy+sim/prediction+sim/audit+sim/pipeline+sim/loop sim/formats+sim/log+sim/experiments sim/formats/*)
riskway_tests(render "riskway::render;GIF::GIF" sim/render)
riskway_tests(paper riskway::paper sim/paper)
riskway_tests(tools riskway::experiments tools+tools/cli+tools/cli/*)
# It replaces malloc, so it is a program of its own.
riskway_tests(allocation "riskway::sim;TBB::tbb" allocation)
riskway_check_all_tests_are_built(riskmap planner sim render paper tools allocation)
foreach(name sim render tools)
  add_dependencies(${name}_tests riskway)
endforeach()

set_source_files_properties(sim/render/screen.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON) # for Xlib's macros
if(RISKWAY_HAS_WINDOW)
  find_package(X11 REQUIRED)
  target_link_libraries(render_tests PRIVATE X11::X11)
else()
  set_source_files_properties(sim/render/screen.cpp sim/render/window_test.cpp PROPERTIES HEADER_FILE_ONLY ON)
endif()

# All scenarios run with the default solver, and every third with each of the two alone.
file(GLOB scenarios CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/scenarios/[a-z]*.toml)
list(LENGTH scenarios count)
math(EXPR last "${count} - 1")
foreach(index RANGE 0 ${last} 3)
  list(GET scenarios ${index} scenario)
  list(APPEND sample ${scenario})
endforeach()
function(riskway_suite solver)
  add_test(NAME suite.${solver} COMMAND riskway test ${ARGN} --set planner.solver=${solver}
    --out ${PROJECT_BINARY_DIR}/runs/${solver} --junit ${PROJECT_BINARY_DIR}/runs/${solver}.xml)
endfunction()
riskway_suite(auto ${PROJECT_SOURCE_DIR}/scenarios)
riskway_suite(riccati ${sample})
riskway_suite(ipopt ${sample})

# A sample of the junction study. The scenario suite has the ego in this traffic.
if(TARGET riskway_junction_study)
  foreach(name busy_signals busy_side_street all_way_stop)
    add_test(NAME junction.${name} COMMAND riskway_junction_study traffic ${PROJECT_SOURCE_DIR}/scenarios/${name}.toml 1 10)
  endforeach()
endif()

set(scripts ${CMAKE_CURRENT_SOURCE_DIR}/tools)
add_test(NAME slurm COMMAND ${scripts}/slurm_test.sh $<TARGET_FILE:riskway>
  ${PROJECT_SOURCE_DIR}/scenarios/random_crossing.toml)
add_test(NAME commonroad_score COMMAND ${scripts}/commonroad_score.sh $<TARGET_FILE:riskway>)
add_test(NAME openscenario_score COMMAND ${scripts}/openscenario_score.sh $<TARGET_FILE:riskway>)
add_test(NAME courses_score COMMAND ${scripts}/courses_score.sh $<TARGET_FILE:riskway>)
add_test(NAME check_includes COMMAND ${scripts}/check_includes_test.py)
add_test(NAME figures COMMAND ${scripts}/figures_test.py ${PROJECT_BINARY_DIR})
add_test(NAME fetch COMMAND ${scripts}/fetch_test.sh)
add_test(NAME compatibility COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/compatibility/run.sh ${PROJECT_BINARY_DIR})
set_tests_properties(slurm commonroad_score openscenario_score courses_score fetch compatibility
  PROPERTIES SKIP_RETURN_CODE 77 TIMEOUT 900)

# tools/dev/fuzz.sh builds this, with clang.
add_executable(fuzz_readers EXCLUDE_FROM_ALL fuzz/fuzz_readers.cpp)
riskway_configure(fuzz_readers)
target_compile_definitions(fuzz_readers PRIVATE RISKWAY_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(fuzz_readers PRIVATE riskway::experiments nlohmann_json::nlohmann_json)
target_link_options(fuzz_readers PRIVATE -fsanitize=fuzzer)

# These are built as outside projects. This only shows them to the linter.
add_library(examples OBJECT EXCLUDE_FROM_ALL ${PROJECT_SOURCE_DIR}/tools/examples/own_planner/own_planner.cpp
  ${PROJECT_SOURCE_DIR}/tools/examples/own_loop/own_loop.cpp ${PROJECT_SOURCE_DIR}/tools/examples/risk_cost/risk_cost.cpp)
set_target_properties(examples PROPERTIES UNITY_BUILD OFF)
riskway_configure(examples)
target_link_libraries(examples PRIVATE riskway::sim)
