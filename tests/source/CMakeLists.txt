# Tests of the source text: the public names, the compile errors, and the docs with their code.
foreach(name docs public_names)
  add_test(NAME ${name} COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/test_${name}.py)
endforeach()

add_test(NAME messages
         COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/test_messages.py ${CMAKE_CXX_COMPILER} -std=c++20
                 -w "-I$<JOIN:$<TARGET_PROPERTY:test_main,INCLUDE_DIRECTORIES>,;-I>"
         COMMAND_EXPAND_LISTS)

file(GLOB pages CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/README.md ${PROJECT_SOURCE_DIR}/docs/*.md)
add_custom_command(OUTPUT docs_code.cpp DEPENDS collect_docs.py ${pages}
                   COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/collect_docs.py docs_code.cpp ${pages})
add_executable(test_docs_code docs_code.cpp)
target_link_libraries(test_docs_code PRIVATE splitvi::splitvi)
target_compile_options(test_docs_code PRIVATE -O0 -UNDEBUG)
if(TARGET splitvi::mpi)
  target_link_libraries(test_docs_code PRIVATE splitvi::mpi)
  target_compile_definitions(test_docs_code PRIVATE WITH_MPI)
endif()
add_test(NAME docs_code COMMAND test_docs_code)
