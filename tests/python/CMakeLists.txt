foreach(part IN ITEMS scipy_names arrays constrained terrain dask pipeline survey)
  naw_pytest(Python.${part} test_${part}.py
    PYTHONPATH=${PROJECT_BINARY_DIR}/python NAW_COMMAND=$<TARGET_FILE:naw_cli>)
endforeach()

add_test(NAME Package.PipInstallsFromAnSdist
  COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/install ${NAW_TEST_PYTHON})
set_tests_properties(Package.PipInstallsFromAnSdist PROPERTIES LABELS package COST 100)
