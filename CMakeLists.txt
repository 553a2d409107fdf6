cmake_minimum_required(VERSION 3.20)
project(hdcore LANGUAGES CXX)

option(HDCORE_WERROR "Treat compiler warnings as errors" OFF)
option(HDCORE_NATIVE_TESTS "Build the core's own tests, in place of the Python modules" OFF)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
if(NOT CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  message(FATAL_ERROR "hdcore's kernels use vector extensions: build with GCC 11+ or Clang 14+.")
endif()

find_package(Threads REQUIRED)

# No fused multiply-add, so that every instruction set rounds alike and gives the same output.
add_library(options INTERFACE)
target_include_directories(options INTERFACE csrc)
target_compile_options(options INTERFACE -Wall -Wextra -Wshadow -ffp-contract=off -fno-math-errno
                                         $<$<BOOL:${HDCORE_WERROR}>:-Werror>)

file(GLOB_RECURSE core_sources CONFIGURE_DEPENDS csrc/*.cpp)
file(GLOB_RECURSE isa_sources CONFIGURE_DEPENDS csrc/*.isa.cpp)
list(REMOVE_ITEM core_sources ${isa_sources})
add_library(core STATIC ${core_sources})
target_link_libraries(core PUBLIC options Threads::Threads)

# Each *.isa.cpp is compiled once for each instruction set, into a namespace of that name.
function(add_instruction_set name)
  add_library(isa_${name} OBJECT ${isa_sources})
  target_link_libraries(isa_${name} PRIVATE options)
  target_compile_definitions(isa_${name} PRIVATE HDCORE_ISA=${name})
  target_compile_options(isa_${name} PRIVATE ${ARGN})
  target_sources(core PRIVATE $<TARGET_OBJECTS:isa_${name}>)
endfunction()

add_instruction_set(portable)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set(avx512_flags -mavx512f -mavx512bw -mavx512dq -mavx512vl)
  add_instruction_set(avx2 -mavx2)
  add_instruction_set(avx512 ${avx512_flags})
  add_instruction_set(avx512_vnni ${avx512_flags} -mavx512vnni)
  target_compile_definitions(core PUBLIC HDCORE_X86)
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "aarch64|arm64")
  add_instruction_set(neon -DHDCORE_NEON -march=armv8-a)
  add_instruction_set(neon_dot -DHDCORE_NEON -march=armv8.2-a+dotprod)
  target_compile_definitions(core PUBLIC HDCORE_ARM)
endif()

if(HDCORE_NATIVE_TESTS)
  file(GLOB test_sources CONFIGURE_DEPENDS tests/native/*.cpp)
  add_executable(native_tests ${test_sources})
  target_link_libraries(native_tests PRIVATE core)
  return()
endif()

find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 CONFIG REQUIRED)
file(GLOB binding_sources CONFIGURE_DEPENDS bindings/*.cpp)
pybind11_add_module(_core NO_EXTRAS ${binding_sources})
target_link_libraries(_core PRIVATE core)
target_compile_options(_core PRIVATE -Os)
install(TARGETS _core DESTINATION hdcore)

file(GLOB_RECURSE cython_sources CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} hdcore/*.pyx)
file(GLOB_RECURSE cython_headers CONFIGURE_DEPENDS hdcore/*.pxd)
foreach(source ${cython_sources})
  get_filename_component(name ${source} NAME_WE)
  get_filename_component(package ${source} DIRECTORY)
  add_custom_command(
    OUTPUT ${name}.cpp
    COMMAND Python::Interpreter -m cython --cplus -3 -I ${PROJECT_SOURCE_DIR}
            -X boundscheck=False,wraparound=False,cdivision=True,initializedcheck=False
            ${PROJECT_SOURCE_DIR}/${source} -o ${name}.cpp
    DEPENDS ${source} ${cython_headers}
    VERBATIM)
  Python_add_library(${name} MODULE WITH_SOABI ${name}.cpp)
  target_include_directories(${name} PRIVATE csrc)
  target_compile_options(${name} PRIVATE -O2)
  install(TARGETS ${name} DESTINATION ${package})
endforeach()
