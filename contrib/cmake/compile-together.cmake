# Most of a compiler's time goes into the headers of the standard library and of deal.II, and into
# instantiating their templates, which it does anew for each file. These functions let files share
# that work. -DHPMAXWELL_UNITY=OFF and -DCMAKE_DISABLE_PRECOMPILE_HEADERS=ON turn them off.

# Compiles the sources of TARGET that lie in one folder as one unit. The names in their unnamed
# namespaces must therefore differ. A plugin is spared that, and is compiled alone.
function(hpmaxwell_compile_by_folder target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${HPMAXWELL_UNITY} UNITY_BUILD_MODE GROUP)
  foreach(file IN LISTS ARGN)
    file(STRINGS ${file} registration REGEX "Registry::add<" LIMIT_COUNT 1)
    if(NOT registration)
      get_filename_component(folder ${file} DIRECTORY)
      file(RELATIVE_PATH folder ${PROJECT_SOURCE_DIR}/source ${folder})
      string(MAKE_C_IDENTIFIER "${folder}" group)
      set_property(SOURCE ${file} PROPERTY UNITY_GROUP ${group})
    endif()
  endforeach()
endfunction()

# Compiles the given sources of TARGET, which include deal.II, as two units: one for each core of a
# small machine, and each within the memory that contrib/build allows a compiler.
function(hpmaxwell_compile_deal_ii_together target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${HPMAXWELL_UNITY} UNITY_BUILD_MODE GROUP)
  foreach(file IN LISTS ARGN)
    if(file MATCHES "/source/discretization/(mesh|parallel)/[^/]*$")
      set_property(SOURCE ${file} PROPERTY UNITY_GROUP deal_ii_mesh)
    else()
      set_property(SOURCE ${file} PROPERTY UNITY_GROUP deal_ii_fields)
    endif()
  endforeach()
endfunction()

# Precompiles the standard headers that most files reach, and any further ones that are given.
function(hpmaxwell_precompile_headers target)
  target_precompile_headers(${target} PRIVATE
    <algorithm> <array> <cmath> <complex> <filesystem> <fstream> <functional> <iomanip> <iostream>
    <map> <memory> <mutex> <numeric> <optional> <set> <sstream> <string> <vector> ${ARGN})
endfunction()
