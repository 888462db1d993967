# `cmake --build build --target reference` writes build/docs/html/index.html.
find_package(Doxygen QUIET)
if(DOXYGEN_FOUND)
  set(DOXYGEN_EXCLUDE ${PROJECT_SOURCE_DIR}/include/splitvi/simd ${PROJECT_SOURCE_DIR}/include/splitvi/models/fermat_weber/detail
                      ${PROJECT_SOURCE_DIR}/include/splitvi/models/traffic/detail)
  set(DOXYGEN_EXCLUDE_SYMBOLS detail *::detail)
  set(DOXYGEN_EXTRACT_ALL YES)
  set(DOXYGEN_HAVE_DOT NO)
  set(DOXYGEN_JAVADOC_AUTOBRIEF YES)
  set(DOXYGEN_QUIET YES)
  set(DOXYGEN_STRIP_FROM_INC_PATH ${PROJECT_SOURCE_DIR}/include)
  set(DOXYGEN_STRIP_FROM_PATH ${PROJECT_SOURCE_DIR}/include)
  doxygen_add_docs(reference ${PROJECT_SOURCE_DIR}/include)
endif()
