add_library(dial dial.c)
spex_add(dial DESCRIPTIONS dial.h RESULTS ../known EXPORTS tsan)
target_compile_options(dial PRIVATE "$<$<COMPILE_LANGUAGE:C>:-funsigned-char>" "SHELL:-D STEP=1")
target_link_libraries(dial PRIVATE $<$<BOOL:ON>:root> Threads::Threads)
set_target_properties(dial PROPERTIES C_STANDARD 99)

add_library(flag INTERFACE)
spex_add(flag DESCRIPTIONS other.yaml RESULTS ../known EXPORTS c)
