# The library behind naw::io's shapefiles. Debian's has no CMake package.
find_library(NAW_SHAPELIB_LIBRARY shp)
find_path(NAW_SHAPELIB_INCLUDE_DIR shapefil.h)
set(shapelib_found OFF)
if(NAW_SHAPELIB_LIBRARY AND NAW_SHAPELIB_INCLUDE_DIR)
  set(shapelib_found ON)
  add_library(naw::shapelib UNKNOWN IMPORTED)
  set_target_properties(naw::shapelib PROPERTIES IMPORTED_LOCATION ${NAW_SHAPELIB_LIBRARY}
    INTERFACE_INCLUDE_DIRECTORIES ${NAW_SHAPELIB_INCLUDE_DIR})
endif()

option(NAW_WITH_SHAPEFILES "Let naw::io read shapefiles" ${shapelib_found})
if(NAW_WITH_SHAPEFILES AND NOT shapelib_found)
  message(FATAL_ERROR "NAW_WITH_SHAPEFILES needs shapelib 1.5")
endif()
