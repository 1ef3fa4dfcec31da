# naw-driver. As a project of its own, it is built against the library in the folder NAW_SOURCE.
if(CMAKE_SOURCE_DIR STREQUAL CMAKE_CURRENT_SOURCE_DIR)
  cmake_minimum_required(VERSION 3.21)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type")
  project(naw_driver LANGUAGES CXX)
  add_subdirectory(${NAW_SOURCE} naw)
endif()

find_package(Qhull REQUIRED)

# It links no other target of ours, so that both builds have the same shapes and the same qhull.
add_executable(naw_driver digest.cpp driver.cpp
  ../measure/line_sets.cpp ../measure/query_steps.cpp ../peers/naw.cpp ../peers/qhull.cpp
  ../peers/small_pages.cpp ../../tools/shapes/shapes.cpp)
naw_configure(naw_driver)
set_target_properties(naw_driver PROPERTIES OUTPUT_NAME naw-driver UNITY_BUILD ON)
target_include_directories(naw_driver PRIVATE .. ../../tools/shapes)
target_compile_definitions(naw_driver PRIVATE
  NAW_BUILD="${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}, $<CONFIG>")
target_link_libraries(naw_driver PRIVATE naw::naw
  $<IF:$<TARGET_EXISTS:Qhull::qhullstatic_r>,Qhull::qhullstatic_r,Qhull::qhull_r>)
