# tools/fuzz.sh builds this, with clang.
add_executable(fuzz_readers EXCLUDE_FROM_ALL fuzz_readers.cpp)
riskway_configure(fuzz_readers)
target_compile_definitions(fuzz_readers PRIVATE RISKWAY_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(fuzz_readers PRIVATE riskway::render nlohmann_json::nlohmann_json)
target_link_options(fuzz_readers PRIVATE -fsanitize=fuzzer)
