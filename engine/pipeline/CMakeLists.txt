# From a recipe to a written file. With the formats, it is naw::io.
add_library(naw_pipeline_objects OBJECT
  cloud/changed_heights.cpp
  cloud/collector.cpp
  cloud/cropper.cpp
  cloud/depths.cpp
  cloud/frontier.cpp
  cloud/inputs.cpp
  cloud/part.cpp
  cloud/parts.cpp
  cloud/spill.cpp
  cloud/store.cpp
  cloud/systems.cpp
  cloud/zones.cpp
  ground/ground.cpp
  lines/arrangement.cpp
  lines/clip.cpp
  lines/edges.cpp
  lines/fit.cpp
  lines/line_files.cpp
  lines/linework.cpp
  lines/segments.cpp
  lines/settle.cpp
  products/contours.cpp
  products/faces.cpp
  products/heights.cpp
  products/hull.cpp
  products/mesh.cpp
  products/outline.cpp
  products/products.cpp
  products/raster.cpp
  products/summary.cpp
  products/voronoi.cpp
  recipe/listing.cpp
  recipe/options.cpp
  recipe/paths.cpp
  run/above_ground.cpp
  run/batch.cpp
  run/line_cache.cpp
  run/memory.cpp
  run/production.cpp
  run/stages.cpp
  simplify/gaps.cpp
  simplify/parts.cpp
  simplify/seams.cpp
  surface/cut.cpp
  surface/doubts.cpp
  surface/heights.cpp
  surface/layers.cpp
  surface/steps.cpp
  surface/surface.cpp
  window/search.cpp
  window/select.cpp
  window/stock.cpp
  window/threats.cpp)
naw_configure_library_code(naw_pipeline_objects)
set_target_properties(naw_pipeline_objects PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_include_directories(naw_pipeline_objects PRIVATE ..)
target_link_libraries(naw_pipeline_objects PRIVATE naw_internals fmt::fmt-header-only)

set(objects $<TARGET_OBJECTS:naw_format_objects> $<TARGET_OBJECTS:naw_pipeline_objects>)
add_library(naw_io ${objects})
add_library(naw::io ALIAS naw_io)
naw_publish(naw_io)
set_target_properties(naw_io PROPERTIES EXPORT_NAME io)
target_link_libraries(naw_io PUBLIC naw PRIVATE $<BUILD_INTERFACE:naw_internals> ${naw_io_libraries})

# As naw_internals, for the front ends, which reach the tables of options and formats.
add_library(naw_io_internals INTERFACE)
target_include_directories(naw_io_internals INTERFACE ..)
if(BUILD_SHARED_LIBS)
  add_library(naw_io_archive STATIC EXCLUDE_FROM_ALL ${objects})
  target_link_libraries(naw_io_archive PRIVATE naw_internals ${naw_io_libraries})
  target_link_libraries(naw_io_internals INTERFACE naw_io_archive)
else()
  target_link_libraries(naw_io_internals INTERFACE naw_io)
endif()
target_link_libraries(naw_io_internals INTERFACE naw_internals fmt::fmt-header-only)
