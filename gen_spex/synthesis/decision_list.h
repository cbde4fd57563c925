/* Finds the cheapest list of rules that explains some samples. It knows a test, a value or an
 * effect only by its cost and by the set of samples that it is right for. */
#pragma once

#include "gen_spex/synthesis/program.h"

enum { SAMPLES_MAX = 128 };
/* A bit for each sample. */
__extension__ typedef unsigned __int128 SampleSet;

typedef struct {
    SampleSet holds;
    unsigned cost;
    const void *item; /* a Term or an Effect */
} Choice;

/* Each is a GArray of Choice, or NULL where nothing has to be chosen. */
typedef struct {
    GArray *tests;
    GArray *results[FIELDS_MAX];
    GArray *effects;
} Choices;

unsigned sample_set_count(SampleSet set);

/* These fill in their part of `program`, or return false if none is short enough. The first finds
 * tests that hold together of `made` and of none of `refused`. */
bool decision_list_requirements(const Choices *choices, SampleSet made, SampleSet refused,
                                Program *program);
bool decision_list_rules(const Choices *choices, SampleSet samples, Program *program);
