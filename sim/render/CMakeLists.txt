find_package(GIF 5.1 REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(cairo REQUIRED IMPORTED_TARGET cairo>=1.16)
pkg_check_modules(webp REQUIRED IMPORTED_TARGET libwebp)

file(READ report/report.html report_page)
configure_file(report/report_page.hpp.in report_page.hpp @ONLY)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS report/report.html)

riskway_library(render charts+canvas scene export+report+window)
riskway_compile_quickly(riskway_render)
target_include_directories(riskway_render SYSTEM PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(riskway_render
  PUBLIC riskway::sim
  PRIVATE $<BUILD_INTERFACE:Boost::headers> fmt::fmt GIF::GIF $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>
    PkgConfig::cairo PkgConfig::webp)

if(RISKWAY_WINDOW)
  find_package(SFML 2.5 QUIET COMPONENTS graphics)
  find_package(X11 QUIET)
endif()
if(RISKWAY_WINDOW AND SFML_FOUND AND X11_FOUND)
  set(RISKWAY_HAS_WINDOW ON CACHE INTERNAL "")
  set_source_files_properties(window/no_window.cpp PROPERTIES HEADER_FILE_ONLY ON)
  target_link_libraries(riskway_render PRIVATE sfml-graphics X11::X11)
else()
  set(RISKWAY_HAS_WINDOW OFF CACHE INTERNAL "")
  set_source_files_properties(window/window.cpp PROPERTIES HEADER_FILE_ONLY ON)
  message(NOTICE "Building riskway without its window, which needs SFML 2.5 or 2.6 and X11")
endif()
# For Xlib's macros, and so that the choice changes no other file's batch.
set_source_files_properties(window/window.cpp window/no_window.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
