if(NOT CMAKE_SIZEOF_VOID_P EQUAL 8)
    message(FATAL_ERROR "spex needs a 64-bit target: its values are 128-bit integers")
endif()

# libclang is not linked but loaded when a header is read, which saves every other run from mapping
# it. Set LIBCLANG_INCLUDE_DIR and LIBCLANG_LIBRARY to choose one.
file(GLOB llvm_roots /usr/lib/llvm-* /usr/lib/llvm/* /usr/lib64/llvm*)
list(SORT llvm_roots COMPARE NATURAL ORDER DESCENDING)
find_path(LIBCLANG_INCLUDE_DIR clang-c/Index.h HINTS ${llvm_roots} PATH_SUFFIXES include REQUIRED)
find_library(LIBCLANG_LIBRARY clang HINTS ${LIBCLANG_INCLUDE_DIR}/.. PATH_SUFFIXES lib REQUIRED)

# The file itself, not the development package's link to it; and its soname, for a machine that
# keeps it elsewhere or has a later patch release.
file(REAL_PATH ${LIBCLANG_LIBRARY} libclang_path)
execute_process(COMMAND ${CMAKE_OBJDUMP} -p ${libclang_path} OUTPUT_VARIABLE libclang_headers)
set(libclang_soname libclang.so)
if(libclang_headers MATCHES "SONAME +([^\n]+)")
    set(libclang_soname ${CMAKE_MATCH_1})
endif()

set_source_files_properties(${CMAKE_CURRENT_LIST_DIR}/read/header/libclang.c PROPERTIES
    COMPILE_DEFINITIONS "LIBCLANG_PATH=\"${libclang_path}\";LIBCLANG_SONAME=\"${libclang_soname}\"")
target_include_directories(ops SYSTEM PRIVATE ${LIBCLANG_INCLUDE_DIR})
target_link_libraries(ops PRIVATE ${CMAKE_DL_LIBS})
