cmake_minimum_required(VERSION 3.18)
project(hpmaxwell VERSION 0.1.0 LANGUAGES C CXX
  DESCRIPTION "hp-adaptive discontinuous Galerkin solver for Maxwell's equations")

if(NOT CMAKE_BUILD_TYPE AND CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
option(HPMAXWELL_TESTS "Build the tests" OFF)
option(HPMAXWELL_WERROR "Treat compiler warnings as errors" OFF)

add_subdirectory(source)
if(HPMAXWELL_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
