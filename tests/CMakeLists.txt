find_package(deal.II REQUIRED HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
find_package(GTest REQUIRED)
find_package(MPI REQUIRED COMPONENTS C)
find_package(nlohmann_json 3 REQUIRED)

file(GLOB unit_sources CONFIGURE_DEPENDS unit/*.cc)
add_executable(unit-tests ${unit_sources})
target_link_libraries(unit-tests PRIVATE hpmaxwell hpmaxwell-flags GTest::gtest)
target_compile_options(unit-tests PRIVATE -O1)
hpmaxwell_precompile_headers(unit-tests <gtest/gtest.h> <random>)
add_test(NAME unit COMMAND unit-tests)

# The parts that use deal.II run against its debug library, whose assertions
# catch misuse.
hpmaxwell_wrap_deal_ii(hpmaxwell-deal-debug DEBUG)
file(GLOB debug_sources CONFIGURE_DEPENDS debug/*.cc)
add_executable(debug-tests unit/main.cc ${debug_sources} ${hpmaxwell_deal_sources} ${hpmaxwell_plain_objects})
target_link_libraries(debug-tests PRIVATE hpmaxwell-deal-debug hpmaxwell-flags GTest::gtest)
target_compile_options(debug-tests PRIVATE -O0 -UNDEBUG)
hpmaxwell_compile_deal_ii_together(debug-tests ${hpmaxwell_deal_sources})
add_test(NAME debug COMMAND debug-tests)

# tests/package builds them once more, each on its own and against an installed tree.
file(GLOB tutorials CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/doc/tutorials/*/CMakeLists.txt)
foreach(list_file IN LISTS tutorials)
  get_filename_component(folder ${list_file} DIRECTORY)
  get_filename_component(name ${folder} NAME)
  add_subdirectory(${folder} tutorials/${name})
  get_property(target DIRECTORY ${folder} PROPERTY BUILDSYSTEM_TARGETS)
  target_link_libraries(${target} PRIVATE hpmaxwell-flags)
  target_compile_options(${target} PRIVATE -O0)
endforeach()
add_subdirectory(package/consumer)
target_link_libraries(consumer PRIVATE hpmaxwell-flags)

# tests/program and contrib/studies/messages.py load it in front of MPI.
add_library(count-messages MODULE ${PROJECT_SOURCE_DIR}/contrib/studies/count_messages.cc)
target_link_libraries(count-messages PRIVATE MPI::MPI_C nlohmann_json::nlohmann_json)
target_compile_definitions(count-messages PRIVATE OMPI_SKIP_MPICXX)

add_executable(launcher program/launcher.cc)
target_link_libraries(launcher PRIVATE hpmaxwell-command)
target_compile_options(launcher PRIVATE -O0)

# Debian's packages of pytest and NumPy are for this interpreter.
set(HPMAXWELL_PYTHON /usr/bin/python3 CACHE FILEPATH "The Python that runs the tests")
function(hpmaxwell_add_pytest name folder)
  add_test(NAME ${name} COMMAND ${HPMAXWELL_PYTHON} -m pytest ${ARGN}
    ${CMAKE_CURRENT_SOURCE_DIR}/${folder})
  set_property(TEST ${name} PROPERTY ENVIRONMENT PYTHONDONTWRITEBYTECODE=1
    HPMAXWELL=$<TARGET_FILE:hpmaxwell-program> HPMAXWELL_LAUNCHER=$<TARGET_FILE:launcher>
    HPMAXWELL_BUILD=${PROJECT_BINARY_DIR})
endfunction()

# The tests of a file share their fixtures.
set(by_file --numprocesses=auto --maxprocesses=8 --dist=loadfile --durations=25)
hpmaxwell_add_pytest(project project)
hpmaxwell_add_pytest(tutorials tutorials)
hpmaxwell_add_pytest(package package -m "not full")
hpmaxwell_add_pytest(program program -m "not full" ${by_file})
hpmaxwell_add_pytest(package-full package -m full)
hpmaxwell_add_pytest(program-full program -m full ${by_file})
set_tests_properties(package-full program-full PROPERTIES LABELS full TIMEOUT 7200)
# These take longest and leave a core idle at times, so the others run beside them.
set_property(TEST program program-full PROPERTY COST 1000)
add_test(NAME doxygen COMMAND ${CMAKE_COMMAND} --build ${PROJECT_BINARY_DIR} --target doxygen)
set_property(TEST doxygen PROPERTY RUN_SERIAL ON)

add_test(NAME distributed COMMAND ${MPIEXEC_EXECUTABLE} --oversubscribe -np 3
  $<TARGET_FILE:debug-tests> --gtest_filter=Distributed*)
set_property(TEST distributed PROPERTY ENVIRONMENT OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1)

# Threads that spin while they wait are slow when tests share the cores.
set_property(TEST unit debug tutorials program program-full package package-full
  APPEND PROPERTY ENVIRONMENT OMP_WAIT_POLICY=passive)
