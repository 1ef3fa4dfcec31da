# The libraries that naw::io can do without.
include(${CMAKE_CURRENT_LIST_DIR}/import.cmake)

# naw_optional(OPTION DESCRIPTION TARGET...): an option that is on by default if the targets exist.
function(naw_optional name description)
  set(found ON)
  foreach(target IN LISTS ARGN)
    if(NOT TARGET ${target})
      set(found OFF)
    endif()
  endforeach()
  option(${name} "${description}" ${found})
  if(${name} AND NOT found)
    message(FATAL_ERROR "${name} is on, but a library is missing: ${description}")
  endif()
endfunction()

find_package(TIFF 4.5 QUIET)
find_package(PNG 1.6.29 QUIET)
naw_import(lzf lzf lzf.h)
naw_import(shapelib shp shapefil.h)
naw_optional(NAW_WITH_IMAGES "Write GeoTIFF and PNG, by libtiff 4.5 and libpng 1.6.29"
  TIFF::TIFF PNG::PNG)
naw_optional(NAW_WITH_LZF "Read compressed PCD, by liblzf" naw::lzf)
naw_optional(NAW_WITH_SHAPEFILES "Read shapefiles, by shapelib 1.5" naw::shapelib)
