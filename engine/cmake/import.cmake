# naw_import(NAME LIBRARY HEADER) defines naw::NAME, if it finds a library that seldom comes with a
# CMake package. This file is installed too, for those who link the static naw::io.
function(naw_import name library header)
  find_library(NAW_${name}_LIBRARY ${library})
  find_path(NAW_${name}_INCLUDE_DIR ${header} PATH_SUFFIXES lib${library})
  if(NAW_${name}_LIBRARY AND NAW_${name}_INCLUDE_DIR AND NOT TARGET naw::${name})
    add_library(naw::${name} UNKNOWN IMPORTED GLOBAL)
    set_target_properties(naw::${name} PROPERTIES IMPORTED_LOCATION ${NAW_${name}_LIBRARY}
      INTERFACE_INCLUDE_DIRECTORIES ${NAW_${name}_INCLUDE_DIR})
  endif()
endfunction()
