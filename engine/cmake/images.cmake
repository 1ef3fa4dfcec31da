# The libraries behind naw::io's GeoTIFF and PNG.
find_package(TIFF 4.5 QUIET)
find_package(PNG 1.6.29 QUIET)
set(images_found OFF)
if(TIFF_FOUND AND PNG_FOUND)
  set(images_found ON)
endif()

option(NAW_WITH_IMAGES "Let naw::io write GeoTIFF and PNG" ${images_found})
if(NAW_WITH_IMAGES AND NOT images_found)
  message(FATAL_ERROR "NAW_WITH_IMAGES needs libtiff 4.5 and libpng 1.6.29")
endif()
