find_package(deal.II REQUIRED HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
find_package(GTest REQUIRED)

file(GLOB unit_sources CONFIGURE_DEPENDS unit/*.cc)
add_executable(unit-tests ${unit_sources})
target_link_libraries(unit-tests PRIVATE hpmaxwell hpmaxwell-flags GTest::gtest)
target_compile_options(unit-tests PRIVATE -O1)
add_test(NAME unit COMMAND unit-tests)

# The parts that use deal.II run against its debug library, whose assertions
# catch misuse.
hpmaxwell_wrap_deal_ii(hpmaxwell-deal-debug DEBUG)
file(GLOB debug_sources CONFIGURE_DEPENDS debug/*.cc)
add_executable(debug-tests unit/main.cc ${debug_sources} ${hpmaxwell_deal_sources} ${hpmaxwell_plain_objects})
target_link_libraries(debug-tests PRIVATE hpmaxwell-deal-debug hpmaxwell-flags GTest::gtest)
target_compile_options(debug-tests PRIVATE -O0 -UNDEBUG)
add_test(NAME debug COMMAND debug-tests)
