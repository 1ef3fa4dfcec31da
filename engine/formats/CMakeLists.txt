# Bytes to points, lines and coordinate systems, and products to bytes. It is half of naw::io.
find_package(FastFloat REQUIRED)
find_package(nlohmann_json 3.9 REQUIRED)

add_library(naw_format_objects OBJECT)
naw_configure_library_code(naw_format_objects)
set_target_properties(naw_format_objects PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)

# naw_format_sources(UNIT FOLDER NAME...): a few large units, since each compiles header-only fmt anew.
function(naw_format_sources unit folder)
  list(TRANSFORM ARGN REPLACE ".+" "${folder}/\\0.cpp")
  target_sources(naw_format_objects PRIVATE ${ARGN})
  set_source_files_properties(${ARGN} PROPERTIES UNITY_GROUP ${unit})
endfunction()

naw_format_sources(0 . detect input intake markers read shared_library sidecar source)
naw_format_sources(0 readers
  binary copc header indices las las_extra_bytes las_header las_records layer npy obj off pcd ply
  ply_binary ply_header ply_wrapped pts ptx qhull sequel stl)
naw_format_sources(0 text
  cells census choice columns decode heading layout names number rows sample table)
naw_format_sources(0 crs compare definition keys proj system wkt)
naw_format_sources(0 writers prj)
naw_format_sources(1 laz chunk_table chunks file layered models pointwise scan scheme)
naw_format_sources(1 . descriptor fault formats output write)
naw_format_sources(1 writers
  ascii_grid dxf geojson glb indices landxml mesh naw npy obj off ply raster region stl svg table)
naw_format_sources(3 . lines tile_lists)
naw_format_sources(3 lines collector containers features gdal gdal_files gdal_layer geojson)

set(naw_io_libraries ${CMAKE_DL_LIBS})
if(NAW_WITH_LZF)
  target_compile_definitions(naw_format_objects PRIVATE NAW_WITH_LZF)
  list(APPEND naw_io_libraries naw::lzf)
endif()
if(NAW_WITH_IMAGES)
  naw_format_sources(1 writers geo_keys geotiff hillshade tiff_tiles)
  target_compile_definitions(naw_format_objects PRIVATE NAW_WITH_IMAGES)
  list(APPEND naw_io_libraries TIFF::TIFF PNG::PNG ZLIB::ZLIB)
endif()
if(NAW_WITH_SHAPEFILES)
  naw_format_sources(3 lines rings shapefile)
  target_compile_definitions(naw_format_objects PRIVATE NAW_WITH_SHAPEFILES)
  list(APPEND naw_io_libraries naw::shapelib)
endif()
target_include_directories(naw_format_objects PRIVATE ..)
target_link_libraries(naw_format_objects PRIVATE
  naw_internals fmt::fmt-header-only FastFloat::fast_float nlohmann_json::nlohmann_json
  ${naw_io_libraries})
set(naw_io_libraries ${naw_io_libraries} PARENT_SCOPE)
