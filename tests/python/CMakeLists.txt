foreach(part IN ITEMS scipy_names arrays terrain dask pipeline)
  add_test(NAME Python.${part}
    COMMAND ${NAW_TEST_PYTHON} -m pytest -q -p no:cacheprovider ${CMAKE_CURRENT_SOURCE_DIR}/test_${part}.py)
  set_tests_properties(Python.${part} PROPERTIES LABELS python TIMEOUT 300 ENVIRONMENT
    "PYTHONPATH=${PROJECT_BINARY_DIR}/python;PYTHONDONTWRITEBYTECODE=1;PYTEST_DISABLE_PLUGIN_AUTOLOAD=1;NAW_COMMAND=$<TARGET_FILE:naw_cli>")
endforeach()

add_test(NAME Package.PipInstallsFromAnSdist
  COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/install ${NAW_TEST_PYTHON})
set_tests_properties(Package.PipInstallsFromAnSdist PROPERTIES LABELS package COST 100)
