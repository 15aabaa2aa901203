cmake_minimum_required(VERSION 3.18)
project(implicit-steps LANGUAGES CXX)

if(NOT TARGET hpmaxwell::hpmaxwell)
  find_package(hpmaxwell 0.2 REQUIRED)
endif()
add_executable(implicit-steps implicit_steps.cc)
target_link_libraries(implicit-steps PRIVATE hpmaxwell::hpmaxwell)
