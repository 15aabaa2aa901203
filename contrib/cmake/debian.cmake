# `cpack` in the build tree makes one Debian package of all that is installed.
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The hpmaxwell maintainers" CACHE STRING "The package's maintainer")
set(CPACK_PACKAGE_DESCRIPTION
  "The program, with its library, headers, CMake package, examples and manual.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
# dpkg-shlibdeps finds the libraries. Our headers include deal.II's, and mpirun starts the ranks.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libdeal.ii-dev (>= ${hpmaxwell_deal_ii_version}), openmpi-bin")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "cmake, g++, paraview")
include(CPack)
