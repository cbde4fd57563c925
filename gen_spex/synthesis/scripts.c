#include "gen_spex/synthesis/scripts.h"

static Number draw_edge(const Recorder *recorder) {
    static const unsigned widths[] = {0, 7, 8, 15, 16, 31, 32, 63, 64};
    const GArray *integers = recorder->integers;
    const Number near = (Number)recorder_below(recorder, 3) - 1;
    if (integers->len && recorder_below(recorder, 2))
        return g_array_index(integers, Number, recorder_below(recorder, integers->len)) + near;
    const Number power = (Number)1 << widths[recorder_below(recorder, G_N_ELEMENTS(widths))];
    return (recorder_below(recorder, 4) ? power : -power) + near;
}

WalkValues scripts_draw_values(const Recorder *recorder, WalkStyle style) {
    WalkValues drawn = {.count = 3 + recorder_below(recorder, WALK_VALUES_MAX - 2)};
    const Number stride = (Number)1
                          << (2 + recorder_below(recorder, recorder_below(recorder, 2) ? 6 : 60));
    for (size_t i = 0; i < drawn.count; i++)
        switch (style) {
        case VALUES_SMALL:
            drawn.values[i] = (Number)i;
            break;
        case VALUES_COLLIDING:
            drawn.values[i] = 1 + stride * (Number)i;
            break;
        case VALUES_EDGES:
            drawn.values[i] = i % 2 ? (Number)i / 2 : draw_edge(recorder);
            break;
        }
    return drawn;
}

void scripts_append_walk(const Guess *guess, Script *script, const GPtrArray *operations,
                         const WalkValues *values, size_t length) {
    const Recorder *recorder = guess->recorder;
    const size_t seed_share = recorder_below(recorder, 3); /* in fifths */
    for (size_t i = 0; i < length; i++)
        recorder_append_drawn(recorder, script,
                              recorder_below(recorder, 5) < seed_share
                                  ? guess->seed->op
                                  : recorder_pick(recorder, operations),
                              values->values, values->count);
}

const char *scripts_in_words(Arena *arena, const Script *script) {
    enum { SHOWN_AT_EACH_END = 6 };
    GString *text = g_string_new(NULL);
    const size_t length = script_length(script);
    for (size_t i = 0; i < length; i++) {
        g_string_append(text, i ? ", " : "");
        if (i == SHOWN_AT_EACH_END && length > (size_t)3 * SHOWN_AT_EACH_END) {
            g_string_append_printf(text, "%zu more calls, ", length - 2 * i);
            i = length - SHOWN_AT_EACH_END;
        }
        const Call call = script_get(script, i);
        call_print(text, &call);
    }
    return arena_finish(arena, text);
}
