# naw::naw: the geometry. It sees only the public headers and its own.
add_library(naw_objects OBJECT
  ../bindings/c/naw.cpp
  predicates/big_integer.cpp
  predicates/normal.cpp
  predicates/predicates.cpp
  predicates/symbolic.cpp
  runtime/control.cpp
  runtime/job.cpp
  runtime/limits.cpp
  runtime/parallel.cpp
  runtime/pool.cpp
  runtime/queue.cpp
  order/partition.cpp
  order/sort.cpp
  order/tiling.cpp
  mesh/store.cpp
  delaunay/merge.cpp
  delaunay/result.cpp
  delaunay/sweep.cpp
  delaunay/triangulate.cpp
  delaunay/triangulation.cpp
  hull/bridge.cpp
  hull/columns.cpp
  hull/convex_hull.cpp
  hull/cull.cpp
  hull/faces.cpp
  hull/fence.cpp
  hull/hull.cpp
  hull/lifted.cpp
  hull/measure.cpp
  hull/merge.cpp
  hull/polygon.cpp
  hull/polytope.cpp
  hull/refine.cpp
  hull/slices.cpp
  hull/surface.cpp
  query/clip.cpp
  query/components.cpp
  query/contours.cpp
  query/frame.cpp
  query/graph.cpp
  query/point_locator.cpp
  query/heights.cpp
  query/interpolator.cpp
  query/locator.cpp
  query/natural.cpp
  query/natural_exact.cpp
  query/natural_lanes.cpp
  query/natural_mesh.cpp
  query/outline.cpp
  query/raster.cpp
  query/sieve.cpp
  query/trim.cpp
  query/voronoi.cpp
  scipy/cubic_sampler.cpp
  scipy/dual.cpp
  scipy/edge_network.cpp
  scipy/gradients.cpp
  scipy/sampler.cpp
  scipy/tolerant_locator.cpp
  scipy/untangle.cpp
  constrained/cavity.cpp
  constrained/constrain.cpp
  constrained/force.cpp
  constrained/inside.cpp
  constrained/pocket.cpp
  constrained/result.cpp
  constrained/settle.cpp
  constrained/split.cpp
  constrained/walker.cpp
  simplify/corners.cpp
  simplify/hole.cpp
  simplify/prune.cpp
  simplify/refine.cpp
  simplify/simplify.cpp
  simplify/slope.cpp
  simplify/spots.cpp
  simplify/tin.cpp
  verify/audit.cpp
  verify/delaunay.cpp
  verify/hull.cpp
  verify/paths.cpp
  service/call.cpp
  service/engine.cpp
  error.cpp)
naw_configure_library_code(naw_objects)
# Most of a small file's compile time goes to the standard headers. File-local names must be unique.
set_target_properties(naw_objects PROPERTIES UNITY_BUILD ON)
target_include_directories(naw_objects PRIVATE ../include .)
target_compile_definitions(naw_objects PRIVATE NAW_VERSION="${PROJECT_VERSION}")
target_link_libraries(naw_objects PRIVATE TBB::tbb Threads::Threads Boost::headers)

if(CMAKE_CXX_FLAGS MATCHES "-fsanitize=[a-z,]*thread")
  set_source_files_properties(runtime/parallel.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
    COMPILE_OPTIONS "-O2;-fno-sanitize=thread" COMPILE_DEFINITIONS NAW_ANNOTATE_FOR_TSAN)
endif()

add_library(naw $<TARGET_OBJECTS:naw_objects>)
add_library(naw::naw ALIAS naw)
naw_publish(naw)
target_compile_features(naw PUBLIC cxx_std_20)
target_include_directories(naw PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/engine/include>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(naw PRIVATE TBB::tbb Threads::Threads)

# For our own targets that reach below the public API: naw::io, the tests, the benchmarks.
add_library(naw_internals INTERFACE)
target_include_directories(naw_internals INTERFACE ../include .)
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
