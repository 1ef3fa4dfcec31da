# Apple's tools have neither of these.
check_cxx_compiler_flag("-Werror -fno-semantic-interposition" NAW_HAS_NO_INTERPOSITION)
check_linker_flag(CXX LINKER:--version-script=${CMAKE_CURRENT_LIST_DIR}/naw.map NAW_HAS_VERSION_SCRIPT)

# For a target whose code goes into an installed library.
function(naw_configure_library_code target)
  naw_configure(${target})
  set_target_properties(${target} PROPERTIES
    POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
  if(NAW_HAS_NO_INTERPOSITION)
    # Calls between our own public functions stay as cheap as without -fPIC.
    target_compile_options(${target} PRIVATE -fno-semantic-interposition)
  endif()
  if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64" AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    # The error bounds assume that each operation rounds to a double.
    target_compile_options(${target} PRIVATE -mfpmath=sse)
  endif()
  if(NOT PROJECT_IS_TOP_LEVEL AND NOT BUILD_SHARED_LIBS)
    # Unless std::isfinite and its like are inlined, the linker may pick the user's copies of them,
    # which -ffast-math breaks.
    target_compile_options(${target} PRIVATE $<$<OR:$<CONFIG:>,$<CONFIG:Debug>>:-O2>)
  endif()
endfunction()

# Gives an installed library its version and, if it is shared, the exports in TARGET.map.
function(naw_publish target)
  # A minor release may add fields to the C++ option structs, which changes the binary interface.
  set_target_properties(${target} PROPERTIES
    VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
  if(NOT BUILD_SHARED_LIBS)
    return()
  endif()
  # Linked with -ffast-math, a library makes each process that loads it flush subnormals.
  target_link_options(${target} PRIVATE -fno-fast-math)
  if(NAW_HAS_VERSION_SCRIPT)
    set(script ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/${target}.map)
    set_target_properties(${target} PROPERTIES LINK_DEPENDS ${script})
    target_link_options(${target} PRIVATE LINKER:--version-script=${script})
  endif()
endfunction()
