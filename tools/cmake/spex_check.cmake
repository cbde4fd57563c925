# Runs `spex check` for spex_add, with a target's own compiler, flags and libraries.
#
#     cmake -DSETTINGS=<prefix> [-DUPDATE=--update] -P spex_check.cmake
#
# <prefix>C.cmake and <prefix>CXX.cmake are made from spex_settings.cmake.in, for whichever of the
# languages the project has.
cmake_policy(VERSION 3.20)

# Appends CMake's options to the variable `text`, as a shell would read them.
function(append_options text)
    foreach(option IN LISTS ARGN)
        if(option MATCHES "^SHELL:(.*)")
            string(REGEX REPLACE "^LINKER:" "-Wl," word "${CMAKE_MATCH_1}")
        elseif(option MATCHES "^LINKER:SHELL:(.*)")
            string(REGEX REPLACE " +" "," word "-Wl,${CMAKE_MATCH_1}")
        else()
            string(REGEX REPLACE "^LINKER:" "-Wl," word "${option}")
            string(REPLACE "'" "'\\''" word "${word}")
            set(word "'${word}'")
        endif()
        if(NOT option STREQUAL "")
            string(APPEND ${text} " ${word}")
        endif()
    endforeach()
    set(${text} "${${text}}" PARENT_SCOPE)
endfunction()

# The flags in the environment come last, and so overrule the project's.
function(export_compile_flags variable dialect)
    if(standard)
        if(extensions OR extensions STREQUAL "")
            string(REGEX REPLACE "^c" "gnu" dialect ${dialect})
        endif()
        string(REGEX REPLACE "^c23$" c2x dialect ${dialect}${standard})
        string(REGEX REPLACE "^gnu23$" gnu2x dialect ${dialect})
        string(APPEND flags " -std=${dialect}")
    endif()
    append_options(flags ${options})
    set(ENV{${variable}} "${flags} $ENV{${variable}}")
endfunction()

if(EXISTS "${SETTINGS}CXX.cmake")
    include("${SETTINGS}CXX.cmake")
    export_compile_flags(CXXFLAGS c++)
    if(NOT EXISTS "${SETTINGS}C.cmake")
        set(compiler "")
        export_compile_flags(CFLAGS c++)
    endif()
endif()
if(EXISTS "${SETTINGS}C.cmake")
    include("${SETTINGS}C.cmake")
    export_compile_flags(CFLAGS c)
endif()
if(compiler AND "$ENV{CC}" STREQUAL "")
    append_options(command "${compiler}")
    set(ENV{CC} "${command} ${compiler_argument}")
endif()

# What is left with :: in its name is a target that the calling folder cannot see.
list(FILTER libraries EXCLUDE REGEX "^$|::")
list(TRANSFORM libraries PREPEND -l REGEX "^[^-/]")
list(TRANSFORM libraries REPLACE "^-l(lib.*\\.(a|so))$" "-l:\\1")
list(TRANSFORM libraries PREPEND SHELL: REGEX "^-.* ")
list(TRANSFORM link_folders PREPEND -L REGEX .)
append_options(link_flags ${link_options} ${link_folders})
if(libraries)
    append_options(link_flags -Wl,--start-group ${libraries} -Wl,--end-group)
endif()
set(ENV{LDFLAGS} "${link_flags} $ENV{LDFLAGS}")

list(TRANSFORM folders PREPEND -I REGEX .)
list(TRANSFORM macros PREPEND -D REGEX .)
execute_process(COMMAND "${spex}" check ${arguments} ${folders} ${macros} ${UPDATE}
                RESULT_VARIABLE status)
if(NOT status EQUAL 0)
    message(FATAL_ERROR "spex check ended with ${status}")
endif()
