find_package(fmt 9 REQUIRED)
find_package(FastFloat REQUIRED)
find_package(liblzf REQUIRED)

add_library(naw_io
  fault.cpp input.cpp output.cpp read.cpp write.cpp write_map.cpp
  indices.cpp
  readers/binary.cpp readers/header.cpp readers/las.cpp readers/npy.cpp readers/obj.cpp
  readers/off.cpp readers/pcd.cpp readers/ply.cpp readers/pts.cpp readers/ptx.cpp readers/qhull.cpp
  readers/stl.cpp text/rows.cpp
  text/cells.cpp text/columns.cpp text/decode.cpp text/heading.cpp text/layout.cpp text/number.cpp
  text/sample.cpp text/table.cpp)
target_sources(naw_io PRIVATE
  writers/geojson.cpp writers/indices.cpp writers/naw.cpp writers/npy.cpp writers/obj.cpp
  writers/off.cpp writers/ply.cpp writers/stl.cpp writers/svg.cpp writers/ascii_grid.cpp)
add_library(naw::io ALIAS naw_io)
naw_configure_library_code(naw_io)
naw_publish(naw_io)
# One unit, so that header-only fmt is compiled once.
set_target_properties(naw_io PROPERTIES EXPORT_NAME io UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_link_libraries(naw_io PUBLIC naw PRIVATE $<BUILD_INTERFACE:naw_internals>
  $<BUILD_INTERFACE:fmt::fmt-header-only> $<BUILD_INTERFACE:FastFloat::fast_float> liblzf::liblzf)

include(../../cmake/images.cmake)
if(NAW_WITH_IMAGES)
  target_sources(naw_io PRIVATE writers/geo_keys.cpp writers/geotiff.cpp writers/hillshade.cpp)
  target_compile_definitions(naw_io PRIVATE NAW_WITH_IMAGES)
  target_link_libraries(naw_io PRIVATE TIFF::TIFF PNG::PNG)
endif()
