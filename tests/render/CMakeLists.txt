find_package(GIF 5.1 REQUIRED)

riskway_tests(render riskway::render field_test.cpp files_test.cpp report_test.cpp run_log_test.cpp)
set_target_properties(render_tests PROPERTIES UNITY_BUILD ON)
target_compile_definitions(render_tests PRIVATE RISKWAY_PROGRAM="$<TARGET_FILE:riskway>")
target_link_libraries(render_tests PRIVATE GIF::GIF)
add_dependencies(render_tests riskway)

if(RISKWAY_HAS_WINDOW)
  find_package(X11 REQUIRED)
  target_sources(render_tests PRIVATE screen.cpp window_test.cpp)
  set_source_files_properties(screen.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON) # for Xlib's macros
  target_link_libraries(render_tests PRIVATE X11::X11)
endif()
