find_package(GTest REQUIRED)
include(GoogleTest)

# naw_test(name SOURCES ... LIBRARIES ...): one GoogleTest program. Its sources compile as one unit,
# because parsing GoogleTest is most of the cost of a test file.
function(naw_test name)
  cmake_parse_arguments(ARG "" "" "SOURCES;LIBRARIES" ${ARGN})
  add_executable(${name} ${ARG_SOURCES})
  naw_configure(${name})
  set_target_properties(${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  target_compile_options(${name} PRIVATE -O0)
  target_include_directories(${name} PRIVATE ${PROJECT_SOURCE_DIR}/tests)
  target_compile_definitions(${name} PRIVATE NAW_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  target_link_libraries(${name} PRIVATE GTest::gtest_main ${ARG_LIBRARIES})
  if(CMAKE_CXX_FLAGS MATCHES "-fsanitize=")
    target_compile_definitions(${name} PRIVATE NAW_SANITIZED)
  endif()
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST)
endfunction()

# Debian's packages of NumPy and meshio are for its own Python, whatever comes first in PATH.
set(NAW_TEST_PYTHON /usr/bin/python3 CACHE FILEPATH "A Python with the test packages")

# naw_pytest(name file VARIABLE=VALUE...): one pytest file, in that environment. It shows as skipped
# if any of its tests is, and none fails.
function(naw_pytest name file)
  cmake_path(ABSOLUTE_PATH file)
  add_test(NAME ${name}
    COMMAND ${NAW_TEST_PYTHON} ${PROJECT_SOURCE_DIR}/tests/support/run_pytest.py ${file})
  set_tests_properties(${name} PROPERTIES LABELS python TIMEOUT 300 SKIP_RETURN_CODE 77
    ENVIRONMENT "PYTHONDONTWRITEBYTECODE=1;PYTEST_DISABLE_PLUGIN_AUTOLOAD=1;${ARGN}")
endfunction()

naw_pytest(Python.runner support/test_run_pytest.py)

add_subdirectory(core)
add_subdirectory(c)
add_subdirectory(package)
add_subdirectory(formats)
add_subdirectory(pipeline)
add_subdirectory(cli)
add_subdirectory(interop)
add_subdirectory(released)
if(NAW_BUILD_PYTHON)
  add_subdirectory(python)
endif()
if(NAW_BUILD_BENCH)
  add_subdirectory(bench)
endif()
