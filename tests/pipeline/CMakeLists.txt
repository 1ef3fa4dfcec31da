naw_test(pipeline_test SOURCES budget_test.cpp contours_test.cpp filter_test.cpp lines_test.cpp
  make_test.cpp reach_test.cpp survey_test.cpp
  LIBRARIES naw_io_internals naw_laz_encoder)
naw_test(any_size_test SOURCES any_size_test.cpp heights_test.cpp tolerance_test.cpp
  window_test.cpp
  LIBRARIES naw_io_internals naw_laz_encoder)
