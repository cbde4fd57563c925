cmake_minimum_required(VERSION 3.20)
project(flags C)
enable_testing()
find_package(spex 1 REQUIRED)
find_package(Threads REQUIRED)

add_subdirectory(own)
add_subdirectory(later)
