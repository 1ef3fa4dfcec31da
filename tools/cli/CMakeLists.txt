find_package(CLI11 2 REQUIRED)
find_package(fmt 9 REQUIRED)
find_package(TBB 2021 REQUIRED)

add_executable(naw_cli main.cpp generate.cpp job.cpp mesh.cpp mesh_output.cpp report.cpp verify.cpp
  batch.cpp batch_plan.cpp interruption.cpp json_lines.cpp terrain.cpp
  qhull/command.cpp qhull/facets.cpp qhull/print.cpp qhull/request.cpp qhull/solution.cpp)
naw_configure(naw_cli)
set_target_properties(naw_cli PROPERTIES OUTPUT_NAME naw UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
# Parsing arguments takes no time, but optimising CLI11 takes a lot.
set_source_files_properties(main.cpp PROPERTIES COMPILE_OPTIONS -O0 SKIP_UNITY_BUILD_INCLUSION ON)
target_compile_options(naw_cli PRIVATE $<$<CONFIG:Sanitize>:-O0>)
target_link_libraries(naw_cli PRIVATE naw::io naw_shapes CLI11::CLI11 TBB::tbb)

# The Qhull commands use the exact predicates and io::Output, which a shared library hides.
target_include_directories(naw_cli PRIVATE .)
target_link_libraries(naw_cli PRIVATE naw_internals fmt::fmt-header-only)
if(BUILD_SHARED_LIBS)
  set(io ${PROJECT_SOURCE_DIR}/engine/src/io)
  target_sources(naw_cli PRIVATE ${io}/fault.cpp ${io}/output.cpp)
endif()
