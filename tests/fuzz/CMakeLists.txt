# The readers' sources are compiled again, with libFuzzer's instrumentation. Needs Clang.
file(GLOB sources ${PROJECT_SOURCE_DIR}/src/algebra/*.cpp ${PROJECT_SOURCE_DIR}/src/io/*_reader.cpp
    ${PROJECT_SOURCE_DIR}/src/io/system_builder.cpp ${PROJECT_SOURCE_DIR}/src/io/t*.cpp)
list(FILTER sources EXCLUDE REGEX "/(factor|irreducibility|sign|scaling)\\.cpp$")
add_executable(pathwarp-fuzz EXCLUDE_FROM_ALL readers.cpp ${sources})
set(sanitizers -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)
target_compile_options(pathwarp-fuzz PRIVATE -O1 -g ${sanitizers})
target_link_libraries(pathwarp-fuzz PRIVATE pathwarp_settings ${sanitizers})
