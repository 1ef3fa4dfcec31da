cmake_minimum_required(VERSION 3.21)
project(naw VERSION 0.3.0 LANGUAGES CXX
        DESCRIPTION "Exact, parallel Delaunay triangulations and convex hulls")

option(NAW_BUILD_TOOLS "Build the naw command" ${PROJECT_IS_TOP_LEVEL})
option(NAW_BUILD_IO "Build naw::io, the file readers and writers" ${NAW_BUILD_TOOLS})
option(NAW_BUILD_BENCH "Build naw-bench and the kernel benchmarks" ${NAW_BUILD_TOOLS})
option(NAW_BUILD_PYTHON "Build the Python package" OFF)
option(NAW_INSTALL "Add the install rules" ${PROJECT_IS_TOP_LEVEL})
option(NAW_WERROR "Treat compiler warnings as errors" OFF)

if(PROJECT_IS_TOP_LEVEL)
  option(BUILD_SHARED_LIBS "Build shared libraries instead of static ones" OFF)
  option(BUILD_TESTING "Build the tests" ON)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
  set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
endif()

include(GNUInstallDirs)
include(CheckCXXCompilerFlag)
include(CheckLinkerFlag)

if(NOT CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang" OR MSVC)
  message(FATAL_ERROR "naw needs GCC or Clang, for their vector types and 128-bit integers")
endif()

# What a C program must link beside the static library.
set(NAW_CXX_RUNTIME ${CMAKE_CXX_IMPLICIT_LINK_LIBRARIES})
list(FILTER NAW_CXX_RUNTIME INCLUDE REGEX "^(stdc\\+\\+|c\\+\\+|m)$")

# Gives one of our targets the project's language level, warnings and floating-point rules. The
# last come after the user's flags and override them: the error bounds assume IEEE arithmetic.
function(naw_configure target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF)
  target_compile_options(${target} PRIVATE
    -Wall -Wextra -Wshadow -Wconversion -Wno-sign-conversion $<$<BOOL:${NAW_WERROR}>:-Werror>
    -fno-fast-math -fno-math-errno -fno-trapping-math -ffp-contract=off)
endfunction()

add_subdirectory(engine)
if(NAW_BUILD_TOOLS)
  add_subdirectory(tools)
endif()
if(NAW_BUILD_PYTHON)
  add_subdirectory(engine/bindings/python)
endif()
if(NAW_BUILD_BENCH)
  add_subdirectory(bench)
endif()
if(NAW_INSTALL)
  include(engine/cmake/install.cmake)
  if(PROJECT_IS_TOP_LEVEL)
    include(engine/cmake/deb.cmake)
  endif()
endif()
if(PROJECT_IS_TOP_LEVEL AND BUILD_TESTING)
  enable_testing()
  add_subdirectory(tests)
endif()
