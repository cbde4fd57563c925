#include "harness/build/instrumentation.h"

#include "ops/text/arena.h"

#include <stdlib.h>
#include <string.h>

/* `cc` is often a link, and a launcher such as ccache may stand before the compiler. */
static bool runs_clang(const GPtrArray *words) {
    LIST_FOR_EACH (const char, word, words) {
        if (word[0] == '-')
            break;
        g_autofree char *path = g_find_program_in_path(word);
        g_autofree char *file = path ? realpath(path, NULL) : NULL;
        if (file && (strstr(strrchr(file, '/'), "clang") || strstr(strrchr(path, '/'), "clang")))
            return true;
    }
    return false;
}

static bool has_word(const GPtrArray *words, const char *prefix) {
    LIST_FOR_EACH (const char, word, words)
        if (g_str_has_prefix(word, prefix))
            return true;
    return false;
}

static void add_for_clang(GPtrArray *words, Instrumentation wanted) {
    /* Clang would link a sanitizer's library, which takes over the signals of a crash. */
    if (!has_word(words, "-fsanitize="))
        g_ptr_array_add(words, "-fno-sanitize-link-runtime");
    g_ptr_array_add(words, "-fsanitize-coverage=no-prune");
    if (wanted == INSTRUMENT_MEMORY) {
        g_ptr_array_add(words, "-fsanitize-coverage=trace-loads,trace-stores");
        g_ptr_array_add(words, "-DSPEX_TRACE_MEMORY");
    }
}

/* gcc has no flag to trace memory, but the kernel's address sanitizer needs no library, and can
 * be made to call a function for each access. It cannot be joined with another sanitizer. */
static void add_for_gcc(GPtrArray *words, Instrumentation wanted) {
    static char *const flags[] = {
        "-fsanitize=kernel-address", "--param=asan-instrumentation-with-call-threshold=0",
        "--param=asan-stack=0",      "--param=asan-globals=0",
        "-U__SANITIZE_ADDRESS__",    "-DSPEX_TRACE_MEMORY"};
    if (wanted == INSTRUMENT_MEMORY && !has_word(words, "-fsanitize="))
        for (size_t i = 0; i < G_N_ELEMENTS(flags); i++)
            g_ptr_array_add(words, flags[i]);
}

void instrumentation_add_flags(GPtrArray *words, Instrumentation wanted) {
    if (wanted == INSTRUMENT_NOTHING)
        return;
    if (!has_word(words, "-g")) /* Line numbers name the code that was never run. */
        g_ptr_array_add(words, "-g1");
    g_ptr_array_add(words, "-DSPEX_TRACE");
    g_ptr_array_add(words, "-fsanitize-coverage=trace-pc,trace-cmp");
    (runs_clang(words) ? add_for_clang : add_for_gcc)(words, wanted);
}
