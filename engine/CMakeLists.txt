find_package(TBB 2021 REQUIRED)
find_package(Threads REQUIRED)
find_package(Boost 1.74 REQUIRED)

include(cmake/library.cmake)

add_library(naw_objects OBJECT
  bindings/c/naw.cpp
  src/predicates/big_integer.cpp
  src/predicates/normal.cpp
  src/predicates/predicates.cpp
  src/predicates/symbolic.cpp
  src/runtime/control.cpp
  src/runtime/job.cpp
  src/runtime/limits.cpp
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
  src/hull/fence.cpp
  src/hull/hull.cpp
  src/hull/lifted.cpp
  src/hull/measure.cpp
  src/hull/merge.cpp
  src/hull/polygon.cpp
  src/hull/polytope.cpp
  src/hull/refine.cpp
  src/hull/slices.cpp
  src/hull/surface.cpp
  src/query/clip.cpp
  src/query/components.cpp
  src/query/dual.cpp
  src/query/frame.cpp
  src/query/graph.cpp
  src/query/point_locator.cpp
  src/query/heights.cpp
  src/query/interpolator.cpp
  src/query/locator.cpp
  src/query/outline.cpp
  src/query/raster.cpp
  src/query/sampler.cpp
  src/query/sieve.cpp
  src/query/tolerant_locator.cpp
  src/query/trim.cpp
  src/query/voronoi.cpp
  src/constrained/cavity.cpp
  src/constrained/constrain.cpp
  src/constrained/force.cpp
  src/constrained/inside.cpp
  src/constrained/pocket.cpp
  src/constrained/result.cpp
  src/constrained/settle.cpp
  src/constrained/split.cpp
  src/constrained/walker.cpp
  src/verify/audit.cpp
  src/verify/delaunay.cpp
  src/verify/hull.cpp
  src/verify/paths.cpp
  src/service/call.cpp
  src/service/engine.cpp
  src/error.cpp)
naw_configure_library_code(naw_objects)
# Most of a small file's compile time goes to the standard headers. File-local names must be unique.
set_target_properties(naw_objects PROPERTIES UNITY_BUILD ON)
target_include_directories(naw_objects PRIVATE include src)
target_compile_definitions(naw_objects PRIVATE NAW_VERSION="${PROJECT_VERSION}")
target_link_libraries(naw_objects PRIVATE TBB::tbb Threads::Threads Boost::headers)

if(CMAKE_CXX_FLAGS MATCHES "-fsanitize=[a-z,]*thread")
  set_source_files_properties(src/runtime/parallel.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
    COMPILE_OPTIONS "-O2;-fno-sanitize=thread" COMPILE_DEFINITIONS NAW_ANNOTATE_FOR_TSAN)
endif()

add_library(naw $<TARGET_OBJECTS:naw_objects>)
add_library(naw::naw ALIAS naw)
naw_publish(naw)
target_compile_features(naw PUBLIC cxx_std_20)
target_include_directories(naw PUBLIC
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(naw PRIVATE TBB::tbb Threads::Threads)

# For our own targets that reach below the public API: naw::io, the tests, the benchmarks.
add_library(naw_internals INTERFACE)
target_include_directories(naw_internals INTERFACE include src)
if(BUILD_SHARED_LIBS)
  # The shared library hides its internals, so each such target links a private copy of those that
  # it uses. The copies share their one variable, lent_resources.
  add_library(naw_archive STATIC EXCLUDE_FROM_ALL $<TARGET_OBJECTS:naw_objects>)
  target_link_libraries(naw_archive PRIVATE TBB::tbb Threads::Threads)
  target_link_libraries(naw_internals INTERFACE naw_archive TBB::tbb)
else()
  target_link_libraries(naw_internals INTERFACE naw TBB::tbb)
  # The C compiler does not link the C++ run time by itself.
  foreach(library IN LISTS NAW_CXX_RUNTIME)
    target_link_libraries(naw INTERFACE $<$<LINK_LANGUAGE:C>:${library}>)
  endforeach()
endif()

if(NAW_BUILD_IO)
  include(cmake/io.cmake)
endif()
