# Each folder here uses what one release made public, and is never edited: if one of its tests fails,
# mend the product. Only this file may change.
enable_language(C)

# naw_released(version ARGUMENT...): checks that release's sums, and runs its C and C++ programs. The
# C++ one gets a folder to write in, and then the arguments.
function(naw_released version)
  set(frozen ${CMAKE_CURRENT_SOURCE_DIR}/${version})
  string(REPLACE "." "_" target naw_released_${version})

  add_test(NAME Released.${version}.Unchanged COMMAND sha256sum --check --strict --quiet SHA256SUMS
    WORKING_DIRECTORY ${frozen})

  add_executable(${target}_cxx ${frozen}/library.cpp)
  naw_configure(${target}_cxx)
  target_compile_options(${target}_cxx PRIVATE -O0)
  target_link_libraries(${target}_cxx PRIVATE naw::io)
  add_test(NAME Released.${version}.cxx
    COMMAND ${target}_cxx ${CMAKE_CURRENT_BINARY_DIR}/written/${version} ${ARGN})

  add_executable(${target}_c ${frozen}/library.c)
  naw_configure(${target}_c)
  # Linked as C++, so that it gets the sanitizers' flags.
  set_target_properties(${target}_c PROPERTIES C_STANDARD 99 C_EXTENSIONS OFF LINKER_LANGUAGE CXX)
  target_compile_options(${target}_c PRIVATE -pedantic-errors -Wstrict-prototypes)
  target_link_libraries(${target}_c PRIVATE naw::naw)
  add_test(NAME Released.${version}.c COMMAND ${target}_c)
endfunction()

# naw_released_pytest(version part VARIABLE=VALUE...): runs its test_PART.py in that environment.
function(naw_released_pytest version part)
  naw_pytest(Released.${version}.${part} ${version}/test_${part}.py ${ARGN})
endfunction()

naw_released(0.1)
naw_released(0.2 ${CMAKE_CURRENT_SOURCE_DIR}/0.2/tiles)

set(with_command NAW_COMMAND=$<TARGET_FILE:naw_cli>)
foreach(version IN ITEMS 0.1 0.2)
  naw_released_pytest(${version} command ${with_command})
  if(NAW_WITH_IMAGES)
    naw_released_pytest(${version} images ${with_command})
  endif()
  if(NAW_BUILD_PYTHON)
    foreach(part IN ITEMS package pickles dask)
      naw_released_pytest(${version} ${part} PYTHONPATH=${PROJECT_BINARY_DIR}/python)
    endforeach()
  endif()
endforeach()

if(NAW_BUILD_BENCH)
  naw_released_pytest(0.1 bench NAW_BENCH=$<TARGET_FILE:naw_bench>)
endif()
if(NAW_WITH_SHAPEFILES)
  naw_released_pytest(0.2 shapefiles ${with_command})
endif()
