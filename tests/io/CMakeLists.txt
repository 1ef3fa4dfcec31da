naw_test(io_test SOURCES las_test.cpp text_test.cpp write_test.cpp LIBRARIES naw::io)
