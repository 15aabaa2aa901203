# What `cmake --install` copies. No installed file names the prefix, so the tree may be moved.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

file(RELATIVE_PATH bin_to_lib ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set_property(TARGET hpmaxwell-program APPEND PROPERTY INSTALL_RPATH "$ORIGIN/${bin_to_lib}")
# A deal.II outside the system's folders must be found too.
set_target_properties(hpmaxwell hpmaxwell-program PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
set_target_properties(hpmaxwell-deal PROPERTIES EXPORT_NAME deal.II)

install(TARGETS hpmaxwell-program)
install(TARGETS hpmaxwell hpmaxwell-deal EXPORT hpmaxwell-targets
  INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY include/hpmaxwell TYPE INCLUDE)
install(DIRECTORY prm DESTINATION ${CMAKE_INSTALL_DATADIR}/hpmaxwell PATTERN "output" EXCLUDE)
install(DIRECTORY doc TYPE DOC
  REGEX "/doc/(CMakeLists.txt|Doxyfile|hpmaxwell.1)$|/doc/tutorials/[^/]*/(build|output)$" EXCLUDE)
install(FILES doc/hpmaxwell.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
file(GLOB front_matter CONFIGURE_DEPENDS README.md CITATION.cff LICENSE)
install(FILES ${front_matter} TYPE DOC)

set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/hpmaxwell)
install(EXPORT hpmaxwell-targets NAMESPACE hpmaxwell:: DESTINATION ${config_folder})
configure_file(${CMAKE_CURRENT_LIST_DIR}/hpmaxwell-config.cmake.in hpmaxwell-config.cmake @ONLY)
# A project that asks for an earlier release gets this one: what the manual shows still compiles.
write_basic_package_version_file(hpmaxwell-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES
  ${PROJECT_BINARY_DIR}/hpmaxwell-config.cmake
  ${PROJECT_BINARY_DIR}/hpmaxwell-config-version.cmake
  DESTINATION ${config_folder})
