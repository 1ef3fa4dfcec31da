enable_language(C)
find_package(Threads REQUIRED)

add_executable(naw_c_tests c_api_test.c)
naw_configure(naw_c_tests)
# Linked as C++, so that it gets the sanitizers' flags.
set_target_properties(naw_c_tests PROPERTIES C_STANDARD 99 C_EXTENSIONS OFF LINKER_LANGUAGE CXX)
target_compile_options(naw_c_tests PRIVATE -pedantic-errors -Wstrict-prototypes)
target_link_libraries(naw_c_tests PRIVATE naw::naw Threads::Threads)
add_test(NAME CApi.FromC99 COMMAND naw_c_tests)

if(NOT CMAKE_CXX_FLAGS MATCHES "-fsanitize=")  # the sanitizers have allocators of their own
  add_executable(naw_c_memory_test out_of_memory_test.cpp)
  naw_configure(naw_c_memory_test)
  target_link_libraries(naw_c_memory_test PRIVATE naw::naw)
  add_test(NAME CApi.EachFailedAllocationIsAStatus COMMAND naw_c_memory_test)
endif()
