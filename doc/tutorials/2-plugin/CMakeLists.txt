cmake_minimum_required(VERSION 3.18)
project(fluence-plugin LANGUAGES CXX)

if(NOT TARGET hpmaxwell::hpmaxwell)
  find_package(hpmaxwell 0.2 REQUIRED)
endif()
add_library(fluence-plugin MODULE fluence_plugin.cc)
target_link_libraries(fluence-plugin PRIVATE hpmaxwell::hpmaxwell)
