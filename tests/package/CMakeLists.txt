cmake_minimum_required(VERSION 3.21)
project(client CXX)

if(WAVEMAP_GIT)
  include(FetchContent)
  FetchContent_Declare(wavemap GIT_REPOSITORY ${WAVEMAP_GIT} GIT_TAG main)
  FetchContent_MakeAvailable(wavemap)
else()
  find_package(wavemap 1.0 REQUIRED)
endif()

add_executable(client own_data.cpp)
target_link_libraries(client PRIVATE wavemap::wavemap)
