/* Asks Z3 whether formulas can hold, in theories that it may not be able to decide. Each question
 * gets a fixed number of Z3's steps, so a hard one is given up at the same point every time. */
#pragma once

#include "ops/read/servois/preamble.h"
#include "ops/smt/theory.h"

typedef struct {
    Theory *theory;
    GPtrArray *measures; /* of Z3_ast: integers that are small where the values are */
    GPtrArray *models;   /* of Z3_model: those found afresh, which are tried before the solver is */
    bool afresh; /* with strings or nonlinear arithmetic, each question has its own solver */
} Decider;

/* For questions that assume `domain`, and are like `sample`. Models are made small in `constants`
 * (Z3_ast). Lives in the signature's arena. */
Decider *decider_new(const Signature *signature, Z3_ast domain, Z3_ast sample,
                     const GPtrArray *constants);

/* Whether `formulas` (Z3_ast) can hold together. If so and `model` is given, it is set to one that
 * lives in the arena. */
Z3_lbool decide(Decider *decider, const GPtrArray *formulas, Z3_model *model);
Z3_lbool decide_one(Decider *decider, Z3_ast formula, Z3_model *model);
/* The same, with a model that has small values if there is one. */
Z3_lbool decide_small(Decider *decider, const GPtrArray *formulas, Z3_model *model);
