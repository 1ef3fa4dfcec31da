add_executable(naw_example_service ${PROJECT_SOURCE_DIR}/docs/examples/service.cpp)
naw_configure(naw_example_service)
target_compile_options(naw_example_service PRIVATE -O0)
target_link_libraries(naw_example_service PRIVATE naw::naw)
add_test(NAME Example.ServiceAnswersEachRequestInOrder
  COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/example $<TARGET_FILE:naw_example_service>)

if(NOT NAW_INSTALL)
  return()
endif()

function(naw_package_test name script)
  add_test(NAME Package.${name} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/${script} ${PROJECT_BINARY_DIR})
  set_tests_properties(Package.${name} PROPERTIES LABELS package SKIP_RETURN_CODE 77
    ENVIRONMENT "CXX=${CMAKE_CXX_COMPILER};CMAKE_GENERATOR=${CMAKE_GENERATOR}" ${ARGN})
endfunction()

# Both write the build's install manifest.
naw_package_test(InstalledCopyServesCAndCxx installed RESOURCE_LOCK manifest)
naw_package_test(DebNamesItsDependencies deb RESOURCE_LOCK manifest)
naw_package_test(FetchedSharedCopyIgnoresFastMath fetched)
