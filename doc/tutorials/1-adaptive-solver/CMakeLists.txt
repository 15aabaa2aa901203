cmake_minimum_required(VERSION 3.18)
project(adaptive-solver LANGUAGES CXX)

if(NOT TARGET hpmaxwell::hpmaxwell)
  find_package(hpmaxwell 0.2 REQUIRED)
endif()
add_executable(adaptive-solver adaptive_solver.cc)
target_link_libraries(adaptive-solver PRIVATE hpmaxwell::hpmaxwell)
