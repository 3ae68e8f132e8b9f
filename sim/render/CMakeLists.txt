find_package(Boost 1.74 REQUIRED CONFIG)
find_package(fmt 8 REQUIRED)
find_package(GIF 5.1 REQUIRED)
find_package(nlohmann_json 3.10 REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(cairo REQUIRED IMPORTED_TARGET cairo>=1.16)
pkg_check_modules(webp REQUIRED IMPORTED_TARGET libwebp)

file(READ report.html report_page)
configure_file(report_page.hpp.in report_page.hpp @ONLY)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS report.html)

riskway_library(render
  canvas.cpp
  cycle_field.cpp
  explanation.cpp
  gif.cpp
  growing_file.cpp
  heat_map.cpp
  labels.cpp
  legends.cpp
  log_header.cpp
  logged_tracks.cpp
  mp4.cpp
  painter.cpp
  panels.cpp
  pavement.cpp
  picture_file.cpp
  player.cpp
  replay.cpp
  report.cpp
  run_log.cpp
  scene.cpp
  view.cpp)
# These files are small beside the headers that they share, so they compile much sooner together.
set_target_properties(riskway_render PROPERTIES UNITY_BUILD ON)
if(NOT CMAKE_UNITY_BUILD)
  set_target_properties(riskway_render PROPERTIES UNITY_BUILD_BATCH_SIZE 9)
endif()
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
  set(RISKWAY_HAS_WINDOW ON PARENT_SCOPE)
  target_sources(riskway_render PRIVATE window.cpp)
  target_link_libraries(riskway_render PRIVATE sfml-graphics X11::X11)
else()
  set(RISKWAY_HAS_WINDOW OFF PARENT_SCOPE)
  message(NOTICE "Building riskway without its window, which needs SFML 2.5 or 2.6 and X11")
  target_sources(riskway_render PRIVATE no_window.cpp)
endif()
# For Xlib's macros, and so that the choice changes no other file's batch.
set_source_files_properties(window.cpp no_window.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
