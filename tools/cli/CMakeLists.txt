find_package(CLI11 2 REQUIRED)
find_package(TBB 2021 REQUIRED)

add_executable(naw_cli main.cpp generate.cpp job.cpp mesh.cpp mesh_output.cpp report.cpp verify.cpp
  batch.cpp batch_plan.cpp interruption.cpp json_lines.cpp)
naw_configure(naw_cli)
set_target_properties(naw_cli PROPERTIES OUTPUT_NAME naw UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
# Parsing arguments takes no time, but optimising CLI11 takes a lot.
set_source_files_properties(main.cpp PROPERTIES COMPILE_OPTIONS -O0 SKIP_UNITY_BUILD_INCLUSION ON)
target_link_libraries(naw_cli PRIVATE naw::io naw_shapes CLI11::CLI11 TBB::tbb)
