find_package(deal.II 9.4 REQUIRED HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
if(NOT (DEAL_II_WITH_MPI AND DEAL_II_WITH_P4EST AND DEAL_II_WITH_TRILINOS))
  message(FATAL_ERROR "hpmaxwell needs a deal.II with MPI, p4est and Trilinos")
endif()
# Until 9.7, deal.II has no Trilinos without Epetra.
if(DEAL_II_VERSION VERSION_GREATER_EQUAL 9.8 AND NOT DEAL_II_TRILINOS_WITH_EPETRA)
  message(FATAL_ERROR "hpmaxwell needs a deal.II whose Trilinos has Epetra")
endif()
find_package(MPI REQUIRED COMPONENTS C)
find_package(OpenMP REQUIRED COMPONENTS CXX)
find_package(ZLIB REQUIRED)
# Eigen's package takes a request for 3.4 to rule out Eigen 5, which serves as well.
find_package(Eigen3 REQUIRED NO_MODULE)
if(Eigen3_VERSION VERSION_LESS 3.4)
  message(FATAL_ERROR "hpmaxwell needs Eigen 3.4 or later, but found ${Eigen3_VERSION}")
endif()
find_package(nlohmann_json 3 REQUIRED)
find_package(ICU REQUIRED COMPONENTS uc)
find_package(Boost REQUIRED CONFIG COMPONENTS program_options)
find_library(MUPARSER_LIBRARY muparser REQUIRED)
find_library(LAPACKE_LIBRARY lapacke REQUIRED)
find_library(ARPACK_LIBRARY arpack REQUIRED)

include(CheckLinkerFlag)
# Makes NAME an interface to deal.II's RELEASE or DEBUG library.
function(hpmaxwell_wrap_deal_ii name build)
  if(NOT DEAL_II_TARGET_${build})
    message(FATAL_ERROR "hpmaxwell needs deal.II's ${build} library, but that deal.II was built "
      "as ${DEAL_II_BUILD_TYPE}. The program takes RELEASE, and the tests take DEBUG as well.")
  endif()
  # deal.II 9.4 names its targets without defining them.
  if(NOT TARGET ${DEAL_II_TARGET_${build}})
    include(${DEAL_II_TARGET_CONFIG})
  endif()
  add_library(${name} INTERFACE)
  # From 9.5 on these variables are gone, and the target carries what they held.
  target_include_directories(${name} SYSTEM INTERFACE ${DEAL_II_INCLUDE_DIRS})
  target_compile_definitions(${name} INTERFACE
    ${DEAL_II_USER_DEFINITIONS} ${DEAL_II_USER_DEFINITIONS_${build}})
  target_link_libraries(${name} INTERFACE ${DEAL_II_TARGET_${build}})
  # deal.II's headers insist on the instruction set that it was built for, as with -march=native.
  separate_arguments(machine_flags UNIX_COMMAND
    "${DEAL_II_CXX_FLAGS} ${DEAL_II_CXX_FLAGS_${build}}")
  list(FILTER machine_flags INCLUDE REGEX "^-m(arch=|cpu=|avx|sse|fma|altivec|vsx)")
  target_compile_options(${name} INTERFACE ${machine_flags})
  # GNU ld takes a minute over deal.II's libraries, so use the linker that deal.II chose.
  string(REGEX MATCH "-fuse-ld=[^ ]+" linker "${DEAL_II_LINKER_FLAGS}")
  if(linker)
    check_linker_flag(CXX ${linker} HPMAXWELL_HAVE_LINKER)
    if(NOT HPMAXWELL_HAVE_LINKER)
      unset(HPMAXWELL_HAVE_LINKER CACHE)
      message(FATAL_ERROR "This deal.II has its users link with ${linker}, which does not work "
        "here. Install that linker; on Debian, `contrib/install-packages build` does.")
    endif()
  endif()
  target_link_options(${name} INTERFACE ${linker})
endfunction()
hpmaxwell_wrap_deal_ii(hpmaxwell-deal RELEASE)
set(hpmaxwell_deal_ii_version ${DEAL_II_VERSION} PARENT_SCOPE)

add_library(hpmaxwell-flags INTERFACE)
target_compile_features(hpmaxwell-flags INTERFACE cxx_std_17)
target_compile_options(hpmaxwell-flags INTERFACE -Wall -Wextra $<$<BOOL:${HPMAXWELL_WERROR}>:-Werror>)
target_compile_definitions(hpmaxwell-flags INTERFACE OMPI_SKIP_MPICXX)
set_property(SOURCE model/version.cc PROPERTY COMPILE_DEFINITIONS
  HPMAXWELL_VERSION="${PROJECT_VERSION}" HPMAXWELL_DEAL_II_VERSION="${DEAL_II_PACKAGE_VERSION}")
target_include_directories(hpmaxwell-flags INTERFACE
  ${PROJECT_SOURCE_DIR}/include ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(hpmaxwell-flags INTERFACE MPI::MPI_C OpenMP::OpenMP_CXX ZLIB::ZLIB
  Eigen3::Eigen ICU::uc nlohmann_json::nlohmann_json ${MUPARSER_LIBRARY} ${LAPACKE_LIBRARY}
  ${ARPACK_LIBRARY} ${CMAKE_DL_LIBS})
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

# A new file needs no entry here, unless it includes deal.II: the tests compile
# those few once more, against the debug library.
file(GLOB_RECURSE plain_sources CONFIGURE_DEPENDS *.cc)
list(FILTER plain_sources EXCLUDE REGEX "/source/program/[^/]*$|/instruction_set.cc$")
# OpenCASCADE's own CMake package needs libraries that we do not.
find_path(OPENCASCADE_INCLUDE_DIR STEPControl_Reader.hxx PATH_SUFFIXES opencascade)
find_library(OPENCASCADE_READER_LIBRARY NAMES TKDESTEP TKSTEP)
if(HPMAXWELL_STEP AND OPENCASCADE_INCLUDE_DIR AND OPENCASCADE_READER_LIBRARY)
  get_filename_component(folder ${OPENCASCADE_READER_LIBRARY} DIRECTORY)
  # The last one is part of TKDESTEP from version 7.8 on.
  foreach(name ernel Math G3d BRep TopAlgo BO Mesh ShHealing XSBase STEPBase)
    find_library(OPENCASCADE_TK${name} TK${name} HINTS ${folder})
    if(OPENCASCADE_TK${name})
      target_link_libraries(hpmaxwell-flags INTERFACE ${OPENCASCADE_TK${name}})
    endif()
  endforeach()
  target_link_libraries(hpmaxwell-flags INTERFACE ${OPENCASCADE_READER_LIBRARY})
  target_include_directories(hpmaxwell-flags SYSTEM INTERFACE ${OPENCASCADE_INCLUDE_DIR})
  list(FILTER plain_sources EXCLUDE REGEX "/no_step_file.cc$")
else()
  message(STATUS "hpmaxwell will read no STEP files: OpenCASCADE is not used")
  list(FILTER plain_sources EXCLUDE REGEX "/model/(brep|step)/[^/]*$")
endif()

set(deal_sources
  discretization/mesh/mesh.cc
  discretization/fe/dofs.cc
  discretization/fe/element.cc
  discretization/parallel/message_sizes.cc
  operators/assembled/assembled_operator.cc
  adaptivity/transfer/solution_transfer.cc
  output/vtk/patch_writer.cc
  simulation/environment.cc)
list(TRANSFORM deal_sources PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/)
list(REMOVE_ITEM plain_sources ${deal_sources})
set(hpmaxwell_deal_sources ${deal_sources} PARENT_SCOPE)

add_library(hpmaxwell-plain OBJECT ${plain_sources})
target_link_libraries(hpmaxwell-plain PRIVATE hpmaxwell-flags)
hpmaxwell_compile_by_folder(hpmaxwell-plain ${plain_sources})
hpmaxwell_precompile_headers(hpmaxwell-plain)
target_compile_options(hpmaxwell-plain PRIVATE $<$<CONFIG:Release>:-O2> -fno-semantic-interposition)
if(HPMAXWELL_ASSERTIONS)
  # Outside the kernels, assertions cost next to nothing.
  target_compile_options(hpmaxwell-plain PRIVATE -UNDEBUG)
endif()
set(objects $<TARGET_OBJECTS:hpmaxwell-plain>)

set(instruction_sets portable)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  list(APPEND instruction_sets avx2 avx512)
  set(avx2_flags -mavx2 -mfma)
  set(avx512_flags -mavx512vl -mavx512dq -mfma)
endif()
foreach(set IN LISTS instruction_sets)
  add_library(hpmaxwell-${set} OBJECT kernels/instruction_set.cc)
  target_link_libraries(hpmaxwell-${set} PRIVATE hpmaxwell-flags)
  target_compile_definitions(hpmaxwell-${set} PRIVATE HPMAXWELL_ISA=${set})
  target_compile_options(hpmaxwell-${set} PRIVATE -ffp-contract=fast ${${set}_flags}
    $<$<NOT:$<CONFIG:Sanitize>>:-O3>)
  list(APPEND objects $<TARGET_OBJECTS:hpmaxwell-${set}>)
endforeach()
set(hpmaxwell_plain_objects ${objects} PARENT_SCOPE)

# These take longest, so they do not wait for the others.
add_library(hpmaxwell-deal-ii-users OBJECT ${deal_sources})
target_link_libraries(hpmaxwell-deal-ii-users PRIVATE hpmaxwell-deal hpmaxwell-flags)
target_compile_options(hpmaxwell-deal-ii-users PRIVATE $<$<CONFIG:Release>:-O2>)
hpmaxwell_compile_deal_ii_together(hpmaxwell-deal-ii-users ${deal_sources})

add_library(hpmaxwell SHARED $<TARGET_OBJECTS:hpmaxwell-deal-ii-users> ${objects})
add_library(hpmaxwell::hpmaxwell ALIAS hpmaxwell)
target_compile_features(hpmaxwell PUBLIC cxx_std_17)
target_compile_definitions(hpmaxwell INTERFACE OMPI_SKIP_MPICXX)
target_include_directories(hpmaxwell PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
# Before 1.0, each minor release may change the binary interface.
set_target_properties(hpmaxwell PROPERTIES VERSION ${PROJECT_VERSION}
  SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
target_link_libraries(hpmaxwell PUBLIC hpmaxwell-deal PRIVATE $<BUILD_INTERFACE:hpmaxwell-flags>)

# The tests' launcher links the command as well.
add_library(hpmaxwell-command OBJECT program/command.cc)
target_link_libraries(hpmaxwell-command PUBLIC hpmaxwell hpmaxwell-flags Boost::program_options)
add_executable(hpmaxwell-program program/main.cc)
target_link_libraries(hpmaxwell-program PRIVATE hpmaxwell-command)
set_target_properties(hpmaxwell-program PROPERTIES OUTPUT_NAME hpmaxwell
  RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

add_executable(hpmaxwell-benchmark program/benchmark.cc)
target_link_libraries(hpmaxwell-benchmark PRIVATE hpmaxwell hpmaxwell-flags)
set_target_properties(hpmaxwell-benchmark PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# contrib/build asks it before the library is there.
add_executable(hpmaxwell-build-jobs
  program/build_jobs.cc discretization/parallel/control_groups.cc)
target_link_libraries(hpmaxwell-build-jobs PRIVATE hpmaxwell-flags)
set_target_properties(hpmaxwell-build-jobs PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
