naw_test(naw_service_tests
  SOURCES batch_test.cpp control_test.cpp guest_test.cpp limits_test.cpp parallel_test.cpp
    suppressions.cpp
  LIBRARIES naw_io_internals naw_laz_encoder naw_shapes)

# Some tests stand in for system calls, which takes a GNU linker.
check_linker_flag(CXX LINKER:--wrap=fsync NAW_HAS_WRAP)
if(NAW_HAS_WRAP)
  target_sources(naw_service_tests PRIVATE replace_test.cpp)
  target_link_options(naw_service_tests PRIVATE LINKER:--wrap=fsync)
endif()

if(CMAKE_CXX_FLAGS MATCHES "-fsanitize=[a-z,]*thread")
  # Optimising these takes longer than their tests.
  target_compile_options(naw_format_objects PRIVATE -O0)
  target_compile_options(naw_pipeline_objects PRIVATE -O0)
  add_executable(naw_planted_race planted_race.cpp suppressions.cpp)
  naw_configure(naw_planted_race)
  target_link_libraries(naw_planted_race PRIVATE naw_internals)
  add_test(NAME Guest.APlantedRaceIsCaught COMMAND naw_planted_race)
  set_tests_properties(Guest.APlantedRaceIsCaught PROPERTIES
    PASS_REGULAR_EXPRESSION "ThreadSanitizer: data race.*set_corner")
elseif(NAW_HAS_WRAP AND NOT CMAKE_CXX_FLAGS MATCHES "-fsanitize=")  # they have their own allocators
  naw_test(naw_memory_tests SOURCES memory_test.cpp LIBRARIES naw_internals naw_shapes)
  target_link_options(naw_memory_tests PRIVATE LINKER:--wrap=mmap,--wrap=munmap)
endif()
