cmake_minimum_required(VERSION 3.20)
project(spex VERSION 1.0.0 LANGUAGES C
        DESCRIPTION "Learns and proves when two operations of a C data structure commute")

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
option(SPEX_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(SPEX_WERROR "Treat warnings as errors" OFF)

set(CMAKE_C_STANDARD 17)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_C_FLAGS_RELEASE "-O2") # Assertions stay on: they guard soundness.
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
add_compile_definitions(_GNU_SOURCE)
add_compile_options(-Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes
                    $<$<BOOL:${SPEX_WERROR}>:-Werror>)
if(SPEX_SANITIZE)
    add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -g)
    add_link_options(-fsanitize=address,undefined)
endif()

find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
pkg_check_modules(GLIB REQUIRED IMPORTED_TARGET glib-2.0>=2.70)
pkg_check_modules(JANSSON REQUIRED IMPORTED_TARGET jansson)
pkg_check_modules(YAML REQUIRED IMPORTED_TARGET yaml-0.1)
pkg_check_modules(Z3 REQUIRED IMPORTED_TARGET z3)
include(tools/cmake/folders.cmake)

# A folder sees the headers of the folders that it names here, and no others.
spex_folder(ops USES PkgConfig::GLIB PkgConfig::Z3 PkgConfig::YAML PkgConfig::JANSSON Threads::Threads)
spex_folder(harness USES ops)
spex_folder(gen_spex/learner USES PkgConfig::GLIB PkgConfig::Z3)
spex_folder(gen_spex/concept USES learner ops PkgConfig::JANSSON)
spex_folder(gen_spex/result USES ops PkgConfig::JANSSON)
spex_folder(gen_spex/infer USES learner result)
spex_folder(gen_spex/spaces USES infer harness)
spex_folder(gen_spex/synthesis USES spaces)
spex_folder(tools/cache USES harness result)
spex_folder(tools/pipeline USES cache spaces synthesis)
spex_folder(tools/export USES spaces)
spex_folder(tools/diff USES export)
spex_folder(tools/cli USES pipeline diff export concept)

include(tools/cmake/install.cmake)

enable_testing()
add_subdirectory(tools/bench)
add_subdirectory(tests)
