# The scheduler takes longer to compile than most code that it tests, so it is compiled here, once,
# and embedded. Its text is embedded too, for replays. It runs on x86-64 alone, and is empty elsewhere.
set(scheduler_folder ${PROJECT_BINARY_DIR}/embedded)
set(scheduler_text ${scheduler_folder}/scheduler_text.c)
set(scheduler_parts threads_memory.c threads_coroutines.c threads_scheduler.c threads_hooks.c
                    threads_locks.c threads_libc.c threads_search.c)
list(TRANSFORM scheduler_parts PREPEND ${root}/threads/templates/)
set(scheduler_before ${root}/threads/templates/threads_start.h ${root}/templates/harness_values.h
                     ${root}/templates/harness_support.c ${root}/templates/harness_items.c
                     ${root}/threads/templates/threads_protocol.h
                     ${root}/threads/templates/threads_history.c)
set(scheduler_after ${root}/templates/harness_protocol.h ${root}/templates/harness_driver.c
                    ${root}/threads/templates/threads_server.c)
set(scheduler_embed -P ${PROJECT_SOURCE_DIR}/tools/cmake/embed.cmake)

set(scheduler_includes "#ifdef __x86_64__\n")
foreach(part IN LISTS scheduler_before scheduler_text scheduler_after)
    string(APPEND scheduler_includes "#include \"${part}\"\n")
endforeach()
file(CONFIGURE OUTPUT ${scheduler_folder}/scheduler.c CONTENT "${scheduler_includes}#endif\n" @ONLY)

add_custom_command(OUTPUT ${scheduler_folder}/scheduler_embedded.c VERBATIM
    WORKING_DIRECTORY ${scheduler_folder}
    COMMAND ${CMAKE_COMMAND} -E cat ${scheduler_parts} > ${scheduler_text}
    COMMAND ${CMAKE_C_COMPILER} -O2 -w -fno-omit-frame-pointer -fno-pie -fno-stack-protector
            -U_FORTIFY_SOURCE -c scheduler.c -o scheduler.o
    COMMAND ${CMAKE_COMMAND} -DINPUT=scheduler.o -DOUTPUT=scheduler_object.inc
            -DSYMBOL=scheduler_object ${scheduler_embed}
    COMMAND ${CMAKE_COMMAND} -DINPUT=${scheduler_text} -DOUTPUT=scheduler_source.inc
            -DSYMBOL=scheduler_source ${scheduler_embed}
    COMMAND ${CMAKE_COMMAND} -E cat scheduler_object.inc scheduler_source.inc > scheduler_embedded.c
    COMMAND ${CMAKE_COMMAND} -E echo
            "const unsigned long scheduler_object_size = sizeof scheduler_object - 1$<SEMICOLON>"
            >> scheduler_embedded.c
    DEPENDS ${scheduler_before} ${scheduler_parts} ${scheduler_after})
target_sources(harness PRIVATE ${scheduler_folder}/scheduler_embedded.c)
