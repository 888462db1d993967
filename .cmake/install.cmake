include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_DATADIR}/cmake/splitvi)

write_basic_package_version_file(splitviConfigVersion.cmake COMPATIBILITY SameMajorVersion ARCH_INDEPENDENT)
install(TARGETS splitvi EXPORT splitviTargets)
install(EXPORT splitviTargets NAMESPACE splitvi:: DESTINATION ${package_folder})
install(FILES .cmake/splitviConfig.cmake .cmake/optional_targets.cmake
              ${PROJECT_BINARY_DIR}/splitviConfigVersion.cmake DESTINATION ${package_folder})
install(DIRECTORY include/splitvi TYPE INCLUDE)
install(FILES LICENSE TYPE DOC)

# The path in the pkg-config file is relative, so that an installed tree can move.
file(RELATIVE_PATH pkgconfig_to_includes ${CMAKE_INSTALL_FULL_DATADIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(.cmake/splitvi.pc.in splitvi.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/splitvi.pc DESTINATION ${CMAKE_INSTALL_DATADIR}/pkgconfig)

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR TGZ)
  set(CPACK_PACKAGE_FILE_NAME splitvi-${PROJECT_VERSION})
  set(CPACK_SOURCE_IGNORE_FILES "/\\\\.git/" "/build[^/]*/")
  include(CPack)
endif()
