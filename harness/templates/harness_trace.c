
/* The functions that instrumented code calls at each block, comparison, load and store. They run
 * very often, and are compiled without optimisation, so their usual way out is kept short. */
#ifdef SPEX_TRACE

/* The period in which each site last ran: a run, or a call if calls are watched. */
static unsigned short spex_stamps[spex_sites_max];

void __sanitizer_cov_trace_pc(void);

#define spex_caller()                                                                              \
    ((unsigned long)__builtin_return_address(0) - (unsigned long)__sanitizer_cov_trace_pc)

static void spex_report(int kind, unsigned long site, int size, long x, long y) {
    const unsigned at = spex_shared->events_end; /* Other threads of the code may change it. */
    if (spex_events_left > 0 && at < spex_events_max) {
        spex_event *event = &spex_shared->events[at];
        event->site = (unsigned)site;
        event->kind = (char)kind;
        event->size = (unsigned char)size;
        event->x = x;
        event->y = y;
        spex_shared->events_end = at + 1;
        spex_events_left--;
    }
}

static void spex_arrive(int kind, unsigned long site, int size, long x, long y) {
    const int marks = spex_site_ran | (spex_watch == spex_watch_new ? spex_site_reported : 0);
    spex_stamps[site] = spex_period;
    if (!spex_shared)
        return;
    if (spex_watch == spex_watch_run || (spex_watch == spex_watch_call && size) ||
        (marks & ~spex_shared->sites[site] & spex_site_reported))
        spex_report(kind, site, size, x, y);
    spex_shared->sites[site] |= (char)marks;
}

spex_untraced void __sanitizer_cov_trace_pc(void) {
    register unsigned long site = spex_caller() % spex_sites_max;
    spex_blocks_run++;
    if (spex_stamps[site] != spex_period)
        spex_arrive(spex_event_block, site, 0, 0, 0);
}

/* A call takes at least 4 bytes, so the three ways in which it can come out get a site each. */
#define spex_define_comparison(name, kind, type)                                                   \
    spex_untraced void __sanitizer_cov_trace_##name(register type x, register type y) {            \
        register unsigned long site = (spex_caller() + (x >= y) + (x > y)) % spex_sites_max;       \
        if (spex_stamps[site] != spex_period)                                                      \
            spex_arrive(kind, site, sizeof x, x, y);                                               \
    }

spex_define_comparison(cmp1, spex_event_comparison, signed char)
    spex_define_comparison(cmp2, spex_event_comparison, short)
        spex_define_comparison(cmp4, spex_event_comparison, int)
            spex_define_comparison(cmp8, spex_event_comparison, long)
                spex_define_comparison(const_cmp1, spex_event_constant, signed char)
                    spex_define_comparison(const_cmp2, spex_event_constant, short)
                        spex_define_comparison(const_cmp4, spex_event_constant, int)
                            spex_define_comparison(const_cmp8, spex_event_constant, long)

    /* `cases` holds their number, their width in bits, and then the values. */
    spex_untraced void __sanitizer_cov_trace_switch(long value, const long *cases) {
    long i;
    for (i = 0; spex_watch == spex_watch_call && i < cases[0]; i++)
        spex_report(spex_event_constant, spex_caller() % spex_sites_max, (int)cases[1] / 8,
                    cases[2 + i], value);
}

static void spex_ignore(void) {
}

#define spex_alias(name, target) void name(void) __attribute__((alias(#target)));

spex_alias(__sanitizer_cov_trace_cmpf, spex_ignore)
    spex_alias(__sanitizer_cov_trace_cmpd, spex_ignore)

#ifdef SPEX_TRACE_MEMORY

    /* The stack, and the memory through which arguments come, are no part of the object. */
    static void spex_touch(int kind, unsigned long address, unsigned long size) {
    enum { spex_stack_bytes = 8 << 20, spex_size_max = 255 };
    if (address - (unsigned long)__builtin_frame_address(0) > spex_stack_bytes &&
        address - (unsigned long)spex_shared > sizeof *spex_shared)
        spex_report(kind, 0, size < spex_size_max ? (int)size : spex_size_max, (long)address, 0);
}

#define spex_define_access(name, kind, size)                                                       \
    spex_untraced void name(register void *address, register unsigned long given) {                \
        if (spex_watch == spex_watch_memory)                                                       \
            spex_touch(kind, (unsigned long)address, size);                                        \
    }

#ifdef __clang__
#define spex_define_accesses(name, size)                                                           \
    spex_define_access(__sanitizer_cov_load##name, spex_event_load, size)                          \
        spex_define_access(__sanitizer_cov_store##name, spex_event_store, size)
#else
#define spex_define_accesses(name, size)                                                           \
    spex_define_access(__asan_load##name##_noabort, spex_event_load, size)                         \
        spex_define_access(__asan_store##name##_noabort, spex_event_store, size)
spex_define_accesses(N, given) spex_alias(__asan_handle_no_return, spex_ignore)
    spex_alias(__asan_before_dynamic_init, spex_ignore)
        spex_alias(__asan_after_dynamic_init, spex_ignore)
#endif

spex_define_accesses(1, 1) spex_define_accesses(2, 2) spex_define_accesses(4, 4)
    spex_define_accesses(8, 8) spex_define_accesses(16, 16)

#endif

#ifdef __clang__
#pragma clang attribute pop
#endif
#undef static
#endif
