find_package(TBB 2021 REQUIRED)
find_package(Threads REQUIRED)
find_package(Boost 1.74 REQUIRED)

add_library(naw
  src/predicates/big_integer.cpp
  src/predicates/normal.cpp
  src/predicates/predicates.cpp
  src/predicates/symbolic.cpp
  src/runtime/control.cpp
  src/runtime/job.cpp
  src/runtime/parallel.cpp
  src/runtime/pool.cpp
  src/runtime/queue.cpp
  src/order/partition.cpp
  src/order/sort.cpp
  src/order/tiling.cpp
  src/mesh/store.cpp
  src/delaunay/merge.cpp
  src/delaunay/result.cpp
  src/delaunay/sweep.cpp
  src/delaunay/triangulate.cpp
  src/delaunay/triangulation.cpp
  src/hull/bridge.cpp
  src/hull/columns.cpp
  src/hull/convex_hull.cpp
  src/hull/cull.cpp
  src/hull/faces.cpp
  src/hull/hull.cpp
  src/hull/lifted.cpp
  src/hull/measure.cpp
  src/hull/merge.cpp
  src/hull/polygon.cpp
  src/hull/surface.cpp
  src/verify/audit.cpp
  src/verify/delaunay.cpp
  src/verify/hull.cpp
  src/service/call.cpp
  src/service/engine.cpp
  src/error.cpp)
add_library(naw::naw ALIAS naw)
naw_configure(naw)
target_include_directories(naw PUBLIC
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_include_directories(naw PRIVATE src)
target_compile_definitions(naw PRIVATE NAW_VERSION="${PROJECT_VERSION}")
target_link_libraries(naw PRIVATE TBB::tbb Threads::Threads $<BUILD_INTERFACE:Boost::headers>)

if(CMAKE_CXX_FLAGS MATCHES "-fsanitize=[a-z,]*thread")
  set_source_files_properties(src/runtime/parallel.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
    COMPILE_OPTIONS -fno-sanitize=thread COMPILE_DEFINITIONS NAW_ANNOTATE_FOR_TSAN)
endif()

# For our own targets that reach below the public API: naw::io, the tests, the kernel benchmarks.
add_library(naw_internals INTERFACE)
target_include_directories(naw_internals INTERFACE src)
target_link_libraries(naw_internals INTERFACE naw TBB::tbb)

if(NAW_BUILD_IO)
  add_subdirectory(src/io)
endif()

include(cmake/install.cmake)
