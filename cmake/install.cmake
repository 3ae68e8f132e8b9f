# Installs the libraries as a CMake package, the program and its scenarios, and describes the Debian package.

include(CMakePackageConfigHelpers)

# What docs/library.md promises. The headers that these include are installed with them.
set(headers riskmap/auto_weights.hpp riskmap/constrained_fit.hpp riskmap/fit_metrics.hpp riskmap/fit_search.hpp
  riskmap/risk_field.hpp riskmap/risk_measures.hpp riskmap/vector_target.hpp)
if(NOT RISKWAY_ONLY_RISKMAP)
  list(APPEND headers planner/pipeline/stack.hpp planner/paper_ocp.hpp planner/ipopt_solver.hpp planner/riccati/solver.hpp
    sim/loop/closed_loop.hpp sim/loop/simulation.hpp
    sim/occupancy/map_file.hpp sim/occupancy/occupancy.hpp sim/prediction/given_futures.hpp
    sim/log/run_log.hpp tools/program.hpp)
endif()
set(installed)
while(headers)
  list(POP_FRONT headers header)
  if(header IN_LIST installed)
    continue()
  endif()
  list(APPEND installed ${header})
  cmake_path(GET header PARENT_PATH folder)
  install(FILES ${header} DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/riskway/${folder})
  file(STRINGS ${header} includes REGEX "^#include \"")
  list(TRANSFORM includes REPLACE "^#include \"(.*)\".*" "\\1")
  list(APPEND headers ${includes})
endwhile()

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/riskway)
function(riskway_install component)
  install(TARGETS ${ARGN} EXPORT ${component})
  install(EXPORT ${component} NAMESPACE riskway:: DESTINATION ${package_folder})
endfunction()

riskway_install(riskmap riskway_riskmap)
if(NOT RISKWAY_ONLY_RISKMAP)
  riskway_install(planner riskway_planner)
  riskway_install(sim riskway_sim)
  riskway_install(program riskway_program riskway_experiments riskway_paper riskway_render)
  # So that it still finds libraries that are not the system's.
  set_target_properties(riskway PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
  install(TARGETS riskway)
  install(DIRECTORY scenarios tools/examples DESTINATION ${CMAKE_INSTALL_DATADIR}/riskway USE_SOURCE_PERMISSIONS)
endif()
install(FILES README.md DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR})

configure_file(cmake/riskwayConfig.cmake.in riskwayConfig.cmake @ONLY)
write_basic_package_version_file(${PROJECT_BINARY_DIR}/riskwayConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/riskwayConfig.cmake ${PROJECT_BINARY_DIR}/riskwayConfigVersion.cmake
  DESTINATION ${package_folder})

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The riskway project")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_DEPENDS fonts-dejavu-core)
  set(for_building pkg-config coinor-libipopt-dev libblas-dev libcairo2-dev libeigen3-dev libfmt-dev libgif-dev
    libgeographiclib-dev libgraphicsmagick1-dev libhwy-dev liblapack-dev libmuparser-dev libpugixml-dev libsfml-dev
    libtbb-dev libtomlplusplus-dev libwebp-dev libx11-dev libyaml-cpp-dev)
  list(JOIN for_building ", " for_building)
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS "ffmpeg, ${for_building}")
  include(CPack)
endif()
