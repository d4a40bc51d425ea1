cmake_minimum_required(VERSION 3.21)
project(wavemap VERSION 1.0.0 LANGUAGES C CXX  # C only to find HDF5
        DESCRIPTION "Free and constrained evolution of 2+1 wave maps")

option(WAVEMAP_TESTS "Build the tests and the examples" OFF)
option(WAVEMAP_BENCH "Build the benchmarks" OFF)
option(WAVEMAP_MPI "Split grids across processes with MPI" OFF)
option(WAVEMAP_STRICT "Turn warnings into errors" OFF)
option(WAVEMAP_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)

if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
endif()
set(CMAKE_CXX_EXTENSIONS OFF)
include(GNUInstallDirs)

include(src/cmake/dependencies.cmake)
include(src/cmake/flags.cmake)
add_subdirectory(src)
include(src/cmake/install.cmake)

if(WAVEMAP_TESTS)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(docs/examples examples)  # build/docs is the site's
endif()
if(WAVEMAP_BENCH)
  add_subdirectory(tests/bench)
endif()
