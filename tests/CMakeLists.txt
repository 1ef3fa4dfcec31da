find_package(GTest REQUIRED)
include(GoogleTest)

# naw_test(name SOURCES ... LIBRARIES ...): one GoogleTest program. Its sources compile as one unit,
# because parsing GoogleTest is most of the cost of a test file.
function(naw_test name)
  cmake_parse_arguments(ARG "" "" "SOURCES;LIBRARIES" ${ARGN})
  add_executable(${name} ${ARG_SOURCES})
  naw_configure(${name})
  set_target_properties(${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  target_compile_options(${name} PRIVATE -O1)
  target_include_directories(${name} PRIVATE ${PROJECT_SOURCE_DIR}/tests)
  target_compile_definitions(${name} PRIVATE NAW_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  target_link_libraries(${name} PRIVATE GTest::gtest_main ${ARG_LIBRARIES})
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST)
endfunction()

add_subdirectory(io)
add_subdirectory(cli)
if(NAW_BUILD_BENCH)
  add_subdirectory(bench)
endif()
