find_package(Qhull REQUIRED)
find_package(Boost 1.74 REQUIRED)
set(CGAL_DO_NOT_WARN_ABOUT_CMAKE_BUILD_TYPE TRUE)
find_package(CGAL QUIET)

# The adapters are compiled with the same flags as the engine.
add_library(naw_bench_peers STATIC
  batches.cpp naw.cpp qhull.cpp shull.cpp small_pages.cpp sweepline.cpp)
naw_configure(naw_bench_peers)
target_include_directories(naw_bench_peers PUBLIC ..)
# The static qhull is not position-independent code, so it is the faster of the two.
target_link_libraries(naw_bench_peers
  PUBLIC naw::naw
  PRIVATE $<IF:$<TARGET_EXISTS:Qhull::qhullstatic_r>,Qhull::qhullstatic_r,Qhull::qhull_r>
          Boost::headers ${CMAKE_DL_LIBS} naw_bench_cgal)

# A target of its own, so that the -frounding-math that CGAL needs slows no other adapter.
add_library(naw_bench_cgal STATIC cgal.cpp cgal_greedy.cpp cgal_natural.cpp)
naw_configure(naw_bench_cgal)
target_link_libraries(naw_bench_cgal PRIVATE naw::naw)
if(CGAL_FOUND)
  target_compile_definitions(naw_bench_cgal PRIVATE NAW_BENCH_HAS_CGAL CGAL_NDEBUG)
  target_link_libraries(naw_bench_cgal PRIVATE CGAL::CGAL)
  if(CMAKE_CXX_COMPILER_ID STREQUAL "Clang" AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 19)
    # CGAL 5.5 has errors in templates that are never used, which Clang 19 finds.
    target_compile_options(naw_bench_cgal PRIVATE
      -fdelayed-template-parsing -Wno-delayed-template-parsing-in-cxx20)
  endif()
endif()
