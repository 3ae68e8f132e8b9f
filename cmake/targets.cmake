# What every riskway target has in common.

if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
endif()

function(riskway_configure target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF)
  target_include_directories(${target} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>
    $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/riskway>)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow -Wfloat-conversion -fno-math-errno)
  # No vector type is passed between translation units, so how it would be does not matter.
  target_compile_options(${target} PRIVATE -Wno-psabi)
  if(CMAKE_UNITY_BUILD)
    # GCC takes a source that a batch includes for a header.
    target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
  endif()
  # Clang 19 blames the callers of std::stable_sort for a deprecated function inside libstdc++ 12.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:Clang>:-Wno-deprecated-declarations>)
  if(RISKWAY_WARNINGS_AS_ERRORS)
    target_compile_options(${target} PRIVATE -Werror)
  endif()
endfunction()

# Adds the sources in each group of folders, where a group is their names with + between them. In a unity build a group
# is one translation unit, unless a batch size is given.
function(riskway_add_folders target)
  foreach(group IN LISTS ARGN)
    string(REPLACE "+" ";" patterns ${group})
    list(TRANSFORM patterns APPEND /*.cpp)
    file(GLOB sources CONFIGURE_DEPENDS ${patterns})
    target_sources(${target} PRIVATE ${sources})
    string(MAKE_C_IDENTIFIER ${group} name)
    set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${name})
    # Highway compiles these once for each instruction set. They include themselves to do so.
    list(FILTER sources INCLUDE REGEX "(_kernel|/vector_target)[.]cpp$")
    set_source_files_properties(${sources} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  endforeach()
  if(NOT DEFINED CMAKE_UNITY_BUILD_BATCH_SIZE)
    set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
  endif()
endfunction()

# Declares the library riskway::<name>, of the sources in some groups of folders.
function(riskway_library name)
  add_library(riskway_${name} STATIC)
  add_library(riskway::${name} ALIAS riskway_${name})
  riskway_add_folders(riskway_${name} ${ARGN})
  riskway_configure(riskway_${name})
  set_target_properties(riskway_${name} PROPERTIES EXPORT_NAME ${name})
endfunction()

# For code whose speed hardly matters. It compiles in half the time.
function(riskway_compile_quickly target)
  target_compile_options(${target} PRIVATE $<$<NOT:$<CONFIG:Debug>>:-O1>)
endfunction()
