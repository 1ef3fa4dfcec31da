# Lays the package out in python/ of the build folder, ready to import.
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(fmt 9 REQUIRED)
find_package(pybind11 2.10 CONFIG REQUIRED)

Python_add_library(naw_python MODULE WITH_SOABI module.cpp files.cpp scipy.cpp cubic.cpp)
naw_configure(naw_python)
set(package ${PROJECT_BINARY_DIR}/python/naw)
set_target_properties(naw_python PROPERTIES
  OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package} CXX_VISIBILITY_PRESET hidden
  UNITY_BUILD ON)
# Nothing here loops over points, and pybind11 is slow to optimise.
target_compile_options(naw_python PRIVATE $<$<CONFIG:Release>:-O1>)
target_link_libraries(naw_python PRIVATE naw_io_internals pybind11::headers)

file(MAKE_DIRECTORY ${package})
file(GLOB modules CONFIGURE_DEPENDS naw/*.py)
foreach(module IN LISTS modules)
  configure_file(${module} ${package}/ COPYONLY)
endforeach()
