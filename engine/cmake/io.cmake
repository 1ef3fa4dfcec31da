# naw::io: the file formats, and the pipeline from files to products.
find_package(fmt 9 REQUIRED)
find_package(FastFloat REQUIRED)
find_package(liblzf REQUIRED)
find_package(nlohmann_json 3.9 REQUIRED)
include(${CMAKE_CURRENT_LIST_DIR}/images.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/shapefiles.cmake)

add_library(naw_io_objects OBJECT)
naw_configure_library_code(naw_io_objects)
set_target_properties(naw_io_objects PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)

# naw_io_sources(UNIT FOLDER NAME...): a few large units, since each compiles header-only fmt anew.
function(naw_io_sources unit folder)
  list(TRANSFORM ARGN REPLACE ".+" "src/${folder}/\\0.cpp")
  target_sources(naw_io_objects PRIVATE ${ARGN})
  set_source_files_properties(${ARGN} PROPERTIES UNITY_GROUP ${unit})
endfunction()

naw_io_sources(0 io detect input intake markers read source)
naw_io_sources(0 io/readers
  binary header indices las las_header las_records npy obj off pcd ply ply_binary ply_header pts
  ptx qhull sequel stl)
naw_io_sources(0 io/text
  cells census choice columns decode heading layout names number rows sample table)
naw_io_sources(0 io/crs compare epsg keys spell system wkt)
naw_io_sources(0 io/writers prj)
naw_io_sources(1 io/laz chunks file layered models pointwise scheme)
naw_io_sources(1 io descriptor fault formats output write)
naw_io_sources(1 io/writers
  ascii_grid geojson indices mesh naw npy obj off ply raster region stl svg table)
naw_io_sources(2 pipeline
  compact inputs kept_points memory options paths production products stages summary surface)
naw_io_sources(2 pipeline/lines arrangement clip edges line_files linework segments)
naw_io_sources(2 pipeline/survey
  frontier mesh_parts plan raster_parts scratch spill survey zones)
naw_io_sources(3 io lines)
naw_io_sources(3 io/lines collector geojson)

set(naw_io_libraries liblzf::liblzf)
if(NAW_WITH_IMAGES)
  naw_io_sources(1 io/writers geo_keys geotiff hillshade tiff_tiles)
  target_compile_definitions(naw_io_objects PRIVATE NAW_WITH_IMAGES)
  list(APPEND naw_io_libraries TIFF::TIFF PNG::PNG ZLIB::ZLIB)
endif()
if(NAW_WITH_SHAPEFILES)
  naw_io_sources(3 io/lines shapefile)
  target_compile_definitions(naw_io_objects PRIVATE NAW_WITH_SHAPEFILES)
  list(APPEND naw_io_libraries naw::shapelib)
endif()
target_link_libraries(naw_io_objects PRIVATE
  naw_internals fmt::fmt-header-only FastFloat::fast_float nlohmann_json::nlohmann_json
  ${naw_io_libraries})

add_library(naw_io $<TARGET_OBJECTS:naw_io_objects>)
add_library(naw::io ALIAS naw_io)
naw_publish(naw_io)
set_target_properties(naw_io PROPERTIES EXPORT_NAME io)
target_link_libraries(naw_io PUBLIC naw PRIVATE $<BUILD_INTERFACE:naw_internals> ${naw_io_libraries})

# As naw_internals, for the front ends, which reach the tables of options and formats.
add_library(naw_io_internals INTERFACE)
if(BUILD_SHARED_LIBS)
  add_library(naw_io_archive STATIC EXCLUDE_FROM_ALL $<TARGET_OBJECTS:naw_io_objects>)
  target_link_libraries(naw_io_archive PRIVATE naw_internals ${naw_io_libraries})
  target_link_libraries(naw_io_internals INTERFACE naw_io_archive)
else()
  target_link_libraries(naw_io_internals INTERFACE naw_io)
endif()
target_link_libraries(naw_io_internals INTERFACE naw_internals fmt::fmt-header-only)
