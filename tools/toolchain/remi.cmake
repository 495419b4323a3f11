# CMake's toolchain file for Remi: cmake -B build --toolchain "$(remi toolchain cmake)"

# A system without shared libraries, for which CMake knows none of the host's folders.
set(CMAKE_SYSTEM_NAME Generic)
set(CMAKE_SYSTEM_PROCESSOR x86_64)
set(REMI TRUE)

# The commands are beside the other parts in a build folder, and two levels up once installed.
get_filename_component(_remi_parts "${CMAKE_CURRENT_LIST_DIR}/.." ABSOLUTE)
set(_remi_commands "${_remi_parts}/bin")
if(NOT EXISTS "${_remi_commands}/remi-cc")
  get_filename_component(_remi_commands "${_remi_parts}/../../bin" ABSOLUTE)
endif()

set(CMAKE_C_COMPILER "${_remi_commands}/remi-cc")
set(CMAKE_ASM_COMPILER "${_remi_commands}/remi-cc")
# Remi has no C++ library, but project() enables C++ by default, and would find the host's compiler.
set(CMAKE_CXX_COMPILER "${_remi_commands}/remi-cc")
set(_CMAKE_TOOLCHAIN_PREFIX "@CROSS@")

# Tests read their data from the source folder, and write anywhere in the build folder.
if(NOT DEFINED CMAKE_CROSSCOMPILING_EMULATOR)
  set(CMAKE_CROSSCOMPILING_EMULATOR "${_remi_commands}/remi" exec
    --dir "${CMAKE_SOURCE_DIR}" --dir "${CMAKE_BINARY_DIR}" ${REMI_EXEC_OPTIONS})
endif()

# CMake uses the emulator only for add_test(NAME ... COMMAND TARGET). A program that ctest starts
# in another way, or through a script, finds it in the variable REMI_EMULATOR. /tmp is not granted,
# so temporary files go to the build folder, unless the user has named a place.
function(_remi_give_ctest_the_emulator)
  set(command "")
  foreach(word IN LISTS CMAKE_CROSSCOMPILING_EMULATOR)
    string(REPLACE "'" "'\\''" word "${word}")
    string(APPEND command " '${word}'")
  endforeach()
  set(script "${CMAKE_BINARY_DIR}/CMakeFiles/RemiEmulator.cmake")
  file(WRITE "${script}" "set(ENV{REMI_EMULATOR} [==[${command}]==])\n")
  foreach(name TMPDIR TEMP)
    file(APPEND "${script}"
      "if(NOT DEFINED ENV{${name}})\n  set(ENV{${name}} [==[${CMAKE_BINARY_DIR}]==])\nendif()\n")
  endforeach()
  set_property(DIRECTORY APPEND PROPERTY TEST_INCLUDE_FILES "${script}")
endfunction()
_remi_give_ctest_the_emulator()

# CMake makes a SHARED library static here. Where a project builds both kinds under one name, two
# rules would then write one file, so the later library is given its target's name as well.
function(_remi_keep_archives_apart)
  set(folders "${CMAKE_SOURCE_DIR}")
  set(archives "")
  while(folders)
    list(POP_FRONT folders folder)
    get_directory_property(inner DIRECTORY "${folder}" SUBDIRECTORIES)
    get_directory_property(targets DIRECTORY "${folder}" BUILDSYSTEM_TARGETS)
    list(APPEND folders ${inner})
    foreach(target IN LISTS targets)
      get_target_property(type ${target} TYPE)
      if(NOT type STREQUAL "STATIC_LIBRARY")
        continue()
      endif()
      get_target_property(name ${target} OUTPUT_NAME)
      if(NOT name)
        set(name ${target})
      endif()
      list(FIND archives "${folder}/${name}" earlier)
      if(earlier GREATER -1)
        set_target_properties(${target} PROPERTIES OUTPUT_NAME "${name}-${target}")
      endif()
      list(APPEND archives "${folder}/${name}")
    endforeach()
  endwhile()
endfunction()
if(CMAKE_VERSION VERSION_GREATER_EQUAL 3.19)
  cmake_language(DEFER DIRECTORY "${CMAKE_SOURCE_DIR}" CALL _remi_keep_archives_apart)
endif()

# find_library and its kin look only in the sysroot, the project and the prefixes that you name.
set(_remi_prefixes ${CMAKE_PREFIX_PATH})
list(FILTER _remi_prefixes EXCLUDE REGEX "^(/usr(/local)?)?/*$")
list(APPEND CMAKE_FIND_ROOT_PATH ${_remi_prefixes}
  "${_remi_parts}/sysroot" "${CMAKE_SOURCE_DIR}" "${CMAKE_BINARY_DIR}")
list(REMOVE_DUPLICATES CMAKE_FIND_ROOT_PATH)
set(CMAKE_SYSTEM_PREFIX_PATH /)
set(CMAKE_FIND_ROOT_PATH_MODE_INCLUDE ONLY)
set(CMAKE_FIND_ROOT_PATH_MODE_LIBRARY ONLY)
set(CMAKE_FIND_ROOT_PATH_MODE_PACKAGE ONLY)
set(CMAKE_FIND_ROOT_PATH_MODE_PROGRAM NEVER)

# pkg-config too. CMake adds those prefixes to its path.
set(ENV{PKG_CONFIG_LIBDIR} "${_remi_parts}/sysroot/lib/pkgconfig")
set(ENV{PKG_CONFIG_PATH} "")
