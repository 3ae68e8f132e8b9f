find_package(riskway 0.1 REQUIRED COMPONENTS ${component})

# Never built: generating it fails if the target, or one that it links to, is missing.
add_executable(links_${component} EXCLUDE_FROM_ALL ../main.cpp)
target_link_libraries(links_${component} PRIVATE riskway::${component})
