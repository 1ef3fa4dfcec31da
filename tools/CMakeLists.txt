add_subdirectory(shapes)
add_subdirectory(cli)
