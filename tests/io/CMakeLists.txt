naw_test(io_test SOURCES command_test.cpp formats_test.cpp las_test.cpp text_test.cpp write_test.cpp
  LIBRARIES naw::io)
add_dependencies(io_test naw_cli)
target_compile_definitions(io_test PRIVATE NAW_BIN_DIR="$<TARGET_FILE_DIR:naw_cli>")
