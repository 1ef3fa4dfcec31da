# Debian's packages of NumPy and meshio are for its own Python, whatever comes first in PATH.
set(NAW_TEST_PYTHON /usr/bin/python3 CACHE FILEPATH "A Python with the test packages")

foreach(topic crs formats qhull terrain)
  add_test(NAME interop.${topic} COMMAND ${NAW_TEST_PYTHON} -B -m pytest -q -p no:cacheprovider
    ${CMAKE_CURRENT_SOURCE_DIR}/test_${topic}.py)
  set_tests_properties(interop.${topic} PROPERTIES LABELS python
    ENVIRONMENT "NAW_COMMAND=$<TARGET_FILE:naw_cli>;PYTEST_DISABLE_PLUGIN_AUTOLOAD=1")
  set_property(TEST interop.${topic} APPEND PROPERTY
    ENVIRONMENT NAW_WITH_IMAGES=$<BOOL:${NAW_WITH_IMAGES}>)
endforeach()
