find_package(CLI11 2 REQUIRED)
find_package(nlohmann_json 3.10 REQUIRED)
find_package(TBB 2021 REQUIRED)
find_package(fmt 9 REQUIRED)

add_executable(naw_cli main.cpp batch.cpp common.cpp generate.cpp interruption.cpp json_lines.cpp
  make.cpp progress_bar.cpp verify.cpp
  qhull/command.cpp qhull/facets.cpp qhull/print.cpp qhull/request.cpp qhull/solution.cpp)
naw_configure(naw_cli)
set_target_properties(naw_cli PROPERTIES OUTPUT_NAME naw UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
# Parsing arguments takes no time, but optimising CLI11 takes a lot.
set_source_files_properties(main.cpp PROPERTIES COMPILE_OPTIONS -O0 SKIP_UNITY_BUILD_INCLUSION ON)
target_compile_options(naw_cli PRIVATE $<$<CONFIG:Sanitize>:-O0>)
target_include_directories(naw_cli PRIVATE .)
target_link_libraries(naw_cli PRIVATE
  naw_io_internals naw_shapes CLI11::CLI11 nlohmann_json::nlohmann_json TBB::tbb)
