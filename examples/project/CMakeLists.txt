# A project of your own, tested with cmocka. Copy this folder anywhere, and with remi on PATH run:
#
#     cmake -B build --toolchain "$(remi toolchain cmake)"
#     cmake --build build
#     ctest --test-dir build
#
# Nothing below is about Remi: the toolchain file has all that.
cmake_minimum_required(VERSION 3.21)
project(share C)
enable_testing()

add_library(share share.c)
add_executable(split split.c)
add_executable(share_test share_test.c)
target_link_libraries(split share)
target_link_libraries(share_test share)

add_test(NAME asserts COMMAND share_test)
add_test(NAME split_evenly COMMAND split 100 4)
set_tests_properties(split_evenly PROPERTIES PASS_REGULAR_EXPRESSION "^25 each")

# An exception that nobody handles ends the program with a report.
add_test(NAME split_by_zero COMMAND split 100 0)
set_tests_properties(split_by_zero PROPERTIES PASS_REGULAR_EXPRESSION "unhandled exception 0C0B")

# Like any library, cmocka has to be compiled for Remi, so this needs its source.
set(CMOCKA_SOURCE "${PROJECT_BINARY_DIR}/cmocka-source" CACHE PATH "cmocka 1.1's source folder")
execute_process(COMMAND sh "${PROJECT_SOURCE_DIR}/get_cmocka.sh" "${CMOCKA_SOURCE}")
if(NOT EXISTS "${CMOCKA_SOURCE}/CMakeLists.txt")
  message(WARNING "The tests that use cmocka are left out. Give -DCMOCKA_SOURCE=FOLDER.")
  return()
endif()

# Before 1.1.6 it asks for a shared library, and CMake warns that it makes a static one instead.
set(BUILD_SHARED_LIBS OFF CACHE BOOL "")
set(WITH_EXAMPLES OFF CACHE BOOL "")
add_subdirectory("${CMOCKA_SOURCE}" cmocka EXCLUDE_FROM_ALL)

add_executable(share_cmocka share_cmocka.c)
target_link_libraries(share_cmocka share cmocka)
add_test(NAME cmocka COMMAND share_cmocka)
