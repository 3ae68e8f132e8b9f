find_package(fmt 8 REQUIRED)
find_package(nlohmann_json 3.10 REQUIRED)
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 2.12 REQUIRED CONFIG)
find_package(TBB 2021 REQUIRED)

pybind11_add_module(_core NO_EXTRAS)
riskway_add_folders(_core bindings)
riskway_configure(_core)
target_compile_options(_core PRIVATE $<$<NOT:$<CONFIG:Debug>>:-O2>)
target_link_libraries(_core PRIVATE riskway::render fmt::fmt nlohmann_json::nlohmann_json TBB::tbb)

# The wheel also has the program, for campaigns, and the scenarios and examples.
if(SKBUILD)
  install(TARGETS _core DESTINATION riskway COMPONENT python)
  install(TARGETS riskway DESTINATION ${SKBUILD_SCRIPTS_DIR} COMPONENT python)
  install(DIRECTORY ${PROJECT_SOURCE_DIR}/scenarios ${PROJECT_SOURCE_DIR}/tools/examples
    DESTINATION ${SKBUILD_DATA_DIR}/share/riskway COMPONENT python)
endif()
