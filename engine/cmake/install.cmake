include(CMakePackageConfigHelpers)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/naw)

install(TARGETS naw EXPORT nawTargets)
if(TARGET naw_io)
  install(TARGETS naw_io EXPORT nawTargets)
endif()
install(DIRECTORY include/naw TYPE INCLUDE)
install(EXPORT nawTargets NAMESPACE naw:: DESTINATION ${package_dir})

# Every release serves programs written for an earlier one.
write_basic_package_version_file(nawConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/nawConfig.cmake ${CMAKE_CURRENT_BINARY_DIR}/nawConfigVersion.cmake
        DESTINATION ${package_dir})
