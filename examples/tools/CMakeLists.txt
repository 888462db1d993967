# Each folder but common/ is a tool. TOOL/TOOL*.cpp are its programs, and its other sources are the library
# support_TOOL.

# A static library need not wait for those that it links to.
set(CMAKE_OPTIMIZE_DEPENDENCIES ON)

# The sources of a folder compile as one unit, because the libraries' headers dominate the build time.
function(add_support_library name folder)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} ${folder}/*.cpp)
  list(FILTER sources EXCLUDE REGEX "^${folder}/${folder}")
  add_library(${name} STATIC EXCLUDE_FROM_ALL ${sources})
  set_target_properties(${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  target_include_directories(${name} PUBLIC ${PROJECT_SOURCE_DIR}/examples)
  target_link_libraries(${name} PUBLIC program_flags ${ARGN})
endfunction()

add_support_library(support common CLI11::CLI11 nlohmann_json::nlohmann_json FastFloat::fast_float ZLIB::ZLIB)

splitvi_list_tools(tools)
foreach(tool IN LISTS tools)
  add_support_library(support_${tool} ${tool} support)
  file(GLOB programs CONFIGURE_DEPENDS ${tool}/${tool}*.cpp)
  foreach(source IN LISTS programs)
    add_example(${source} support_${tool})
  endforeach()
endforeach()

add_custom_target(tools DEPENDS ${tools})
if(SPLITVI_INSTALL_TOOLS)
  install(TARGETS ${tools} COMPONENT tools)
endif()

# Flags, reports and plots gain nothing from -O3, which would add half to the build time. The inner loops keep it.
if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  target_compile_options(support PRIVATE $<$<CONFIG:Release>:-O1>)
  target_compile_options(support_fermat_weber PRIVATE $<$<CONFIG:Release>:-O1>)
  set_source_files_properties(common/input/line_reader.cpp common/text.cpp fermat_weber/input/plain_rows.cpp
                              PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)
endif()
