add_library(naw_shapes STATIC shapes.cpp survey.cpp)
naw_configure(naw_shapes)
target_include_directories(naw_shapes PUBLIC ${CMAKE_CURRENT_SOURCE_DIR}
  PRIVATE ${PROJECT_SOURCE_DIR}/engine)
