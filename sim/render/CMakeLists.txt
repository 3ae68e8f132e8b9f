find_package(Boost 1.74 REQUIRED CONFIG)
find_package(fmt 8 REQUIRED)
find_package(GIF 5.1 REQUIRED)
find_package(nlohmann_json 3.10 REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(SFML 2.5 REQUIRED COMPONENTS graphics)
find_package(X11 REQUIRED)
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
  view.cpp
  window.cpp)
# These files are small beside the headers that they share, so they compile much sooner together.
set_target_properties(riskway_render PROPERTIES UNITY_BUILD ON)
if(NOT CMAKE_UNITY_BUILD)
  set_target_properties(riskway_render PROPERTIES UNITY_BUILD_BATCH_SIZE 9)
endif()
set_source_files_properties(window.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON) # for Xlib's macros
riskway_compile_quickly(riskway_render)
target_include_directories(riskway_render SYSTEM PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(riskway_render
  PUBLIC riskway::sim
  PRIVATE Boost::headers fmt::fmt GIF::GIF nlohmann_json::nlohmann_json PkgConfig::cairo PkgConfig::webp sfml-graphics
    X11::X11)
