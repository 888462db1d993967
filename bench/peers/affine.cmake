# affine_grid is built where Siconos Numerics is installed.
find_path(SICONOS_INCLUDE_DIR LCP_Solvers.h PATH_SUFFIXES siconos/numerics)
find_library(SICONOS_LIBRARY siconos_numerics)
if(SICONOS_INCLUDE_DIR AND SICONOS_LIBRARY)
  add_executable(affine_grid EXCLUDE_FROM_ALL ${CMAKE_CURRENT_LIST_DIR}/affine_grid.cpp)
  target_include_directories(affine_grid SYSTEM PRIVATE ${SICONOS_INCLUDE_DIR} ${SICONOS_INCLUDE_DIR}/..)
  target_link_libraries(affine_grid PRIVATE program_flags ${SICONOS_LIBRARY})
endif()

add_executable(affine_again EXCLUDE_FROM_ALL ${CMAKE_CURRENT_LIST_DIR}/affine_again.cpp)
target_link_libraries(affine_again PRIVATE support_affine_vi)
