find_package(Boost 1.74 REQUIRED CONFIG)
find_package(fmt 8 REQUIRED)
find_package(muparser 2.3 REQUIRED)
find_package(nlohmann_json 3.10 REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(pugixml 1.11 REQUIRED)
find_package(TBB 2021 REQUIRED)
find_package(tomlplusplus 3.3 REQUIRED)
pkg_check_modules(geographic REQUIRED IMPORTED_TARGET geographiclib)
pkg_check_modules(magick REQUIRED IMPORTED_TARGET GraphicsMagick>=1.3.35)
pkg_check_modules(yaml REQUIRED IMPORTED_TARGET yaml-cpp>=0.7)

riskway_library(sim scenario+expression+metrics+dynamics+sensing prediction+pipeline+loop
  map/opendrive+storyboard world/behaviours+world base)

# The part of the library that reads and writes.
add_library(riskway_sim_files OBJECT)
file(GLOB readers CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} formats/*/*.cpp)
list(TRANSFORM readers REPLACE "/[^/]*$" "")
list(REMOVE_DUPLICATES readers)
riskway_add_folders(riskway_sim_files occupancy log external ${readers} formats analysis)
# For the macros that they define or include.
set_source_files_properties(formats/floor_plan/grey_image.cpp formats/toml/simple_polygon.cpp
  PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
riskway_configure(riskway_sim_files)
riskway_compile_quickly(riskway_sim_files)
target_sources(riskway_sim PRIVATE $<TARGET_OBJECTS:riskway_sim_files>)

foreach(target riskway_sim riskway_sim_files)
  target_compile_definitions(${target} PUBLIC RISKWAY_VERSION="${PROJECT_VERSION}")
  target_link_libraries(${target}
    PUBLIC riskway::planner
    PRIVATE $<BUILD_INTERFACE:Boost::headers> fmt::fmt muparser::muparser
      $<BUILD_INTERFACE:nlohmann_json::nlohmann_json> PkgConfig::geographic PkgConfig::magick PkgConfig::yaml pugixml::pugixml TBB::tbb
      tomlplusplus::tomlplusplus)
endforeach()

add_subdirectory(render)
add_subdirectory(experiments)
add_subdirectory(paper)
