add_executable(naw_count count.cpp)
naw_configure(naw_count)
set_target_properties(naw_count PROPERTIES OUTPUT_NAME naw-count)
target_link_libraries(naw_count PRIVATE naw_internals naw_shapes)

# All that the instruction counts depend on.
set(toolchain ${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION} ${CMAKE_SYSTEM_PROCESSOR}
  $<CONFIG>$<$<BOOL:${BUILD_SHARED_LIBS}>:-shared>$<$<BOOL:${CMAKE_UNITY_BUILD}>:-unity>)
if(CMAKE_CXX_FLAGS)
  list(APPEND toolchain custom-flags)
endif()
list(JOIN toolchain " " toolchain)
target_compile_definitions(naw_count PRIVATE NAW_TOOLCHAIN="${toolchain}")
