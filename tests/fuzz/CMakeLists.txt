# A project of its own, built by tools/fuzz: only the readers, under libFuzzer, ASan and UBSan.
cmake_minimum_required(VERSION 3.21)
project(naw_fuzz LANGUAGES CXX)
set(CMAKE_CXX_STANDARD 20)
set(engine ${PROJECT_SOURCE_DIR}/../../engine)
foreach(package TBB fmt FastFloat liblzf)
  find_package(${package} REQUIRED)
endforeach()

add_library(fuzz_runtime OBJECT ${engine}/src/error.cpp ${engine}/src/runtime/control.cpp
  ${engine}/src/runtime/job.cpp ${engine}/src/runtime/parallel.cpp)
target_include_directories(fuzz_runtime PUBLIC ${engine}/include ${engine}/src)
target_link_libraries(fuzz_runtime PUBLIC TBB::tbb)

file(GLOB readers CONFIGURE_DEPENDS ${engine}/src/io/readers/*.cpp ${engine}/src/io/text/*.cpp)
add_executable(read_fuzzer read_fuzzer.cpp ${readers} ${engine}/src/io/fault.cpp
  ${engine}/src/io/indices.cpp ${engine}/src/io/input.cpp ${engine}/src/io/output.cpp
  ${engine}/src/io/read.cpp)
set(sanitizers -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)
target_compile_options(read_fuzzer PRIVATE -O1 -gline-tables-only -D_GLIBCXX_ASSERTIONS ${sanitizers})
target_link_options(read_fuzzer PRIVATE ${sanitizers})
target_link_libraries(read_fuzzer PRIVATE fuzz_runtime fmt::fmt FastFloat::fast_float liblzf::liblzf)
set_target_properties(read_fuzzer fuzz_runtime PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)

add_executable(fuzz_seeds seeds.cpp)
target_include_directories(fuzz_seeds PRIVATE ..)

file(GLOB laz CONFIGURE_DEPENDS ${engine}/src/io/laz/*.cpp)
target_sources(read_fuzzer PRIVATE ${laz})
add_executable(laz_fuzzer laz_fuzzer.cpp ${laz} ${engine}/src/io/fault.cpp ${engine}/src/error.cpp)
target_include_directories(laz_fuzzer PRIVATE .. ${engine}/include ${engine}/src)
target_compile_options(laz_fuzzer PRIVATE -O1 -gline-tables-only -D_GLIBCXX_ASSERTIONS ${sanitizers})
target_link_options(laz_fuzzer PRIVATE ${sanitizers})
target_link_libraries(laz_fuzzer PRIVATE fmt::fmt)
set_target_properties(laz_fuzzer PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)

add_executable(laz_seeds laz_seeds.cpp ../support/laz_encoder.cpp)
target_include_directories(laz_seeds PRIVATE .. ${engine}/src)
