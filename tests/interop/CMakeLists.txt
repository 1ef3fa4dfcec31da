foreach(topic breaklines crs exchange formats layers line_heights qhull terrain tiles windows)
  naw_pytest(interop.${topic} test_${topic}.py
    NAW_COMMAND=$<TARGET_FILE:naw_cli> NAW_WITH_IMAGES=$<BOOL:${NAW_WITH_IMAGES}>)
endforeach()
