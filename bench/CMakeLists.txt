find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json 3.10 REQUIRED)

add_subdirectory(peers)

add_library(naw_bench_core STATIC
  measure/check.cpp measure/measure.cpp measure/pages.cpp measure/process.cpp
  measure/statistics.cpp measure/line_sets.cpp measure/query_steps.cpp measure/worker.cpp
  measure/workload.cpp
  profile/floor.cpp profile/footprint.cpp profile/task_graph.cpp
  report/machine.cpp report/render.cpp report/save.cpp report/throughput.cpp report/timings.cpp
  service/cancel.cpp service/memory.cpp service/soak.cpp
  suites/delaunay.cpp suites/hull.cpp suites/phases.cpp suites/service.cpp suites/span.cpp
  suites/constrained.cpp suites/query.cpp suites/simplify.cpp suites/suites.cpp
  suites/natural.cpp suites/throughput.cpp
  figures/canvas.cpp figures/charts.cpp figures/figures.cpp figures/meshes.cpp figures/parts.cpp
  figures/trace.cpp)
naw_configure(naw_bench_core)
set_target_properties(naw_bench_core PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
# The soak makes its LAZ file with the tests' encoder. Neither is timed.
target_sources(naw_bench_core PRIVATE ../tests/support/laz_encoder.cpp)
target_include_directories(naw_bench_core PRIVATE ../tests)
set_source_files_properties(service/soak.cpp ../tests/support/laz_encoder.cpp
  PROPERTIES COMPILE_OPTIONS -O0 SKIP_UNITY_BUILD_INCLUSION ON)
target_compile_definitions(naw_bench_core PRIVATE NAW_BUILD_TYPE="$<CONFIG>"
  NAW_COMPILER="${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}")
target_link_libraries(naw_bench_core
  PUBLIC naw_bench_peers naw_shapes
  PRIVATE naw_io_internals nlohmann_json::nlohmann_json)

add_executable(naw_bench main.cpp)
naw_configure(naw_bench)
set_target_properties(naw_bench PROPERTIES OUTPUT_NAME naw-bench)
# Nothing that is timed is in this file, and CLI11 is slow to optimise.
target_compile_options(naw_bench PRIVATE -O0)
target_link_libraries(naw_bench PRIVATE naw_bench_core CLI11::CLI11)
add_subdirectory(compare)
add_subdirectory(guard)
add_subdirectory(kernels)
