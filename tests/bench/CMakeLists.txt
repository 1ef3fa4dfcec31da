naw_test(bench_test
  SOURCES measure_test.cpp check_test.cpp command_test.cpp render_test.cpp shapes_test.cpp
          statistics_test.cpp task_graph_test.cpp trace_test.cpp
  LIBRARIES naw_bench_core naw_internals)
target_compile_definitions(bench_test PRIVATE NAW_BENCH_PROGRAM="$<TARGET_FILE:naw_bench>")
add_dependencies(bench_test naw_bench)

naw_pytest(BenchScripts test_scripts.py NAW_DRIVER=$<TARGET_FILE:naw_driver>)

if(CMAKE_BUILD_TYPE STREQUAL Release)
  add_test(NAME InstructionGuard COMMAND ${PROJECT_SOURCE_DIR}/perf/guard $<TARGET_FILE:naw_count>)
  set_tests_properties(InstructionGuard PROPERTIES SKIP_RETURN_CODE 77)
endif()
