# Every installed file finds the others by a relative path, so the prefix can be moved.
include(CMakePackageConfigHelpers)
set(generated ${PROJECT_BINARY_DIR}/package)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/naw)
set(pc_dir ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
set(headers ${PROJECT_SOURCE_DIR}/engine/include/naw)

function(naw_install_pc name)
  configure_file(${CMAKE_CURRENT_FUNCTION_LIST_DIR}/${name}.pc.in ${generated}/${name}.pc @ONLY)
  install(FILES ${generated}/${name}.pc DESTINATION ${pc_dir})
endfunction()

# Lets a target that is installed in `folder` load our shared libraries.
function(naw_find_libraries_from target folder)
  if(BUILD_SHARED_LIBS)
    file(RELATIVE_PATH path ${folder} ${CMAKE_INSTALL_FULL_LIBDIR})
    set_property(TARGET ${target} APPEND PROPERTY
      INSTALL_RPATH $<IF:$<PLATFORM_ID:Darwin>,@loader_path,$ORIGIN>/${path})
  endif()
endfunction()

install(TARGETS naw EXPORT nawTargets)
install(DIRECTORY ${headers} TYPE INCLUDE REGEX "/(io|pipeline)\\.hpp$" EXCLUDE)
install(FILES ${PROJECT_SOURCE_DIR}/LICENSE
        DESTINATION ${CMAKE_INSTALL_DATAROOTDIR}/doc/naw RENAME copyright)

if(TARGET naw_io)
  naw_find_libraries_from(naw_io ${CMAKE_INSTALL_FULL_LIBDIR})
  install(TARGETS naw_io EXPORT nawTargets)
  install(FILES ${headers}/io.hpp ${headers}/pipeline.hpp DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/naw)
  set(pc_io_requires "")
  set(pc_io_libraries "")
  if(NOT BUILD_SHARED_LIBS)
    set(pc_io_libraries " -ldl")
    if(NAW_WITH_LZF)
      string(APPEND pc_io_libraries " -llzf")
    endif()
    if(NAW_WITH_IMAGES)
      string(APPEND pc_io_requires ", libtiff-4, libpng, zlib")
    endif()
    if(NAW_WITH_SHAPEFILES)
      string(APPEND pc_io_requires ", shapelib")
    endif()
  endif()
  naw_install_pc(naw-io)
endif()

if(TARGET naw_cli)
  naw_find_libraries_from(naw_cli ${CMAKE_INSTALL_FULL_BINDIR})
  install(TARGETS naw_cli)
endif()

install(EXPORT nawTargets NAMESPACE naw:: DESTINATION ${package_dir})
configure_file(${CMAKE_CURRENT_LIST_DIR}/nawConfig.cmake.in ${generated}/nawConfig.cmake @ONLY)
# Every release serves programs written for an earlier one.
write_basic_package_version_file(${generated}/nawConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${generated}/nawConfig.cmake ${generated}/nawConfigVersion.cmake
        ${CMAKE_CURRENT_LIST_DIR}/import.cmake DESTINATION ${package_dir})

file(RELATIVE_PATH pc_to_prefix ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_PREFIX})
set(pc_includedir "\${prefix}")
cmake_path(APPEND pc_includedir ${CMAKE_INSTALL_INCLUDEDIR})
set(pc_requires "")
set(pc_libraries "")
# A build has one kind of library, so the static one must link without pkg-config's --static.
if(NOT BUILD_SHARED_LIBS)
  set(pc_requires "tbb >= 2021")
  list(JOIN NAW_CXX_RUNTIME " -l" runtime)
  set(pc_libraries "-l${runtime} -pthread")
endif()
naw_install_pc(naw)
