add_library(naw_laz_encoder STATIC ../support/laz_encoder.cpp)
naw_configure(naw_laz_encoder)
target_include_directories(naw_laz_encoder PRIVATE .. ${PROJECT_SOURCE_DIR}/engine)
target_compile_options(naw_laz_encoder PRIVATE -O1)

naw_test(io_test
  SOURCES command_test.cpp crs_test.cpp doubt_test.cpp exchange_test.cpp formats_test.cpp
    las_test.cpp laz_recovery_test.cpp laz_test.cpp lines_test.cpp paths_test.cpp text_test.cpp
    write_test.cpp
  LIBRARIES naw_io_internals naw_laz_encoder)
add_dependencies(io_test naw_cli)
target_compile_definitions(io_test PRIVATE NAW_BIN_DIR="$<TARGET_FILE_DIR:naw_cli>")
if(NAW_WITH_SHAPEFILES)
  target_sources(io_test PRIVATE shapefile_test.cpp)
endif()

# naw-laz, which compresses a LAS file for the tests of other languages and for perf/.
add_executable(naw_laz compress.cpp)
naw_configure(naw_laz)
set_target_properties(naw_laz PROPERTIES OUTPUT_NAME naw-laz)
target_include_directories(naw_laz PRIVATE ..)
target_link_libraries(naw_laz PRIVATE naw_laz_encoder)
