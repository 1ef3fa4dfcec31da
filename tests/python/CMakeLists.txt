foreach(part IN ITEMS
    scipy_names griddata voronoi incremental arrays constrained terrain contours dask dask_users
    cubic heights natural pipeline simplify survey)
  naw_pytest(Python.${part} test_${part}.py
    PYTHONPATH=${PROJECT_BINARY_DIR}/python NAW_COMMAND=$<TARGET_FILE:naw_cli>)
endforeach()

add_test(NAME Python.scipy_suite
  COMMAND ${NAW_TEST_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/scipy_suite.py)
set_tests_properties(Python.scipy_suite PROPERTIES LABELS python TIMEOUT 300
  ENVIRONMENT "PYTEST_DISABLE_PLUGIN_AUTOLOAD=1;PYTHONPATH=${PROJECT_BINARY_DIR}/python")

add_test(NAME Package.PipInstallsFromAnSdist
  COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/install ${NAW_TEST_PYTHON})
set_tests_properties(Package.PipInstallsFromAnSdist PROPERTIES LABELS package COST 100)
