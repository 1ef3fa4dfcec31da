naw_test(naw_core_tests
  SOURCES
    predicates/plane_test.cpp
    predicates/space_test.cpp
    runtime/pool_test.cpp
    runtime/sort_test.cpp
    order/tiling_test.cpp
    delaunay/api_test.cpp
    delaunay/merge_test.cpp
    delaunay/property_test.cpp
    constrained/api_test.cpp
    constrained/property_test.cpp
    hull/api_test.cpp
    hull/cull_test.cpp
    hull/property_test.cpp
    query/contours_test.cpp
    query/fast_paths_test.cpp
    query/natural_test.cpp
    query/query_test.cpp
    scipy/scipy_test.cpp
    simplify/api_test.cpp
    simplify/property_test.cpp
    verify/delaunay_test.cpp
    verify/hull_test.cpp
  LIBRARIES naw_internals naw_shapes)
target_compile_options(naw_core_tests PRIVATE -O1)  # for its brute-force oracles

add_subdirectory(service)
