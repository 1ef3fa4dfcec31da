# Each folder here uses what one release made public, and is never edited: if one of its tests fails,
# mend the product. Only this file may change.
enable_language(C)
set(frozen ${CMAKE_CURRENT_SOURCE_DIR}/0.1)

add_test(NAME Released.0.1.Unchanged COMMAND sha256sum --check --strict --quiet SHA256SUMS
  WORKING_DIRECTORY ${frozen})

add_executable(naw_released_cxx ${frozen}/library.cpp)
naw_configure(naw_released_cxx)
target_compile_options(naw_released_cxx PRIVATE -O0)
target_link_libraries(naw_released_cxx PRIVATE naw::io)
add_test(NAME Released.0.1.cxx COMMAND naw_released_cxx ${CMAKE_CURRENT_BINARY_DIR}/written)

add_executable(naw_released_c ${frozen}/library.c)
naw_configure(naw_released_c)
# Linked as C++, so that it gets the sanitizers' flags.
set_target_properties(naw_released_c PROPERTIES C_STANDARD 99 C_EXTENSIONS OFF LINKER_LANGUAGE CXX)
target_compile_options(naw_released_c PRIVATE -pedantic-errors -Wstrict-prototypes)
target_link_libraries(naw_released_c PRIVATE naw::naw)
add_test(NAME Released.0.1.c COMMAND naw_released_c)

# naw_released_pytest(part VARIABLE=VALUE...): runs test_PART.py in that environment.
function(naw_released_pytest part)
  naw_pytest(Released.0.1.${part} ${frozen}/test_${part}.py ${ARGN})
endfunction()

naw_released_pytest(command NAW_COMMAND=$<TARGET_FILE:naw_cli>)
if(NAW_WITH_IMAGES)
  naw_released_pytest(images NAW_COMMAND=$<TARGET_FILE:naw_cli>)
endif()
if(NAW_BUILD_BENCH)
  naw_released_pytest(bench NAW_BENCH=$<TARGET_FILE:naw_bench>)
endif()
if(NAW_BUILD_PYTHON)
  foreach(part IN ITEMS package pickles dask)
    naw_released_pytest(${part} PYTHONPATH=${PROJECT_BINARY_DIR}/python)
  endforeach()
endif()
