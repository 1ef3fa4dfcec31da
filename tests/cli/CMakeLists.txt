naw_test(cli_test SOURCES batch_test.cpp cli_test.cpp qhull_test.cpp segments_test.cpp)
add_dependencies(cli_test naw_cli)
target_compile_definitions(cli_test PRIVATE
  NAW_BIN_DIR="$<TARGET_FILE_DIR:naw_cli>" NAW_VERSION="${PROJECT_VERSION}")
