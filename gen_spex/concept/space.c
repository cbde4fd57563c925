#include "gen_spex/concept/space.h"

#include "ops/lang/operator_use.h"
#include "ops/smt/encode.h"
#include "ops/smt/operators.h"

enum { CHECK_MILLISECONDS = 10000 }; /* as long as a person will wait for a question */

static bool is_hard(const Concept *concept) {
    LIST_FOR_EACH (const Expr, predicate, concept->predicates) {
        const OperatorUse use = operator_use(predicate);
        if (use.product || use.division)
            return true;
    }
    return false;
}

/* A time limit slows every check down, so it is set only where one might never end. */
static Z3_solver new_solver(Smt *smt, Arena *arena, const Concept *concept) {
    Z3_context z3 = smt->z3;
    Z3_solver solver = smt_solver(smt, arena);
    if (!is_hard(concept))
        return solver;
    Z3_params params = Z3_mk_params(z3);
    Z3_params_inc_ref(z3, params);
    Z3_params_set_uint(z3, params, Z3_mk_string_symbol(z3, "timeout"), CHECK_MILLISECONDS);
    Z3_solver_set_params(z3, solver, params);
    Z3_params_dec_ref(z3, params);
    return solver;
}

ConceptSpace *concept_space_new(Smt *smt, Arena *arena, const Concept *concept) {
    ConceptSpace *space = arena_alloc(arena, ConceptSpace, 1);
    *space = (ConceptSpace){
        .concept = concept, .smt = smt, .arena = arena, .solver = new_solver(smt, arena, concept)};
    for (size_t i = 0; i < concept->n_variables; i++) {
        const Type *type = &concept->types[i];
        space->variables[i] = smt_fresh(smt, concept->names[i], smt_sort(smt, type->sort));
        Z3_solver_assert(smt->z3, space->solver, smt_admits(smt, type, space->variables[i]));
    }
    for (size_t i = 0; i < concept->predicates->len; i++)
        space->predicates[i] =
            encode_expr(smt, concept->predicates->pdata[i], NULL, space->variables);
    space->enumeration = enumeration_new(arena, concept);
    space->domain = space->enumeration ? enumeration_domain(space->enumeration)
                                       : domain_of_solver(smt->z3, space->solver, space->predicates,
                                                          concept->predicates->len);
    arena_own(arena, space->domain, (GDestroyNotify)domain_free);
    return space;
}

Bits concept_space_cell_of(const ConceptSpace *space, const Point *point) {
    Smt *smt = space->smt;
    Z3_model model = Z3_mk_model(smt->z3);
    Z3_model_inc_ref(smt->z3, model);
    for (size_t i = 0; i < space->concept->n_variables; i++) {
        Expr literal = *point->values[i];
        literal.sort = space->concept->types[i].sort;
        Z3_func_decl variable = Z3_get_app_decl(smt->z3, Z3_to_app(smt->z3, space->variables[i]));
        Z3_add_const_interp(smt->z3, model, variable,
                            Z3_simplify(smt->z3, encode_expr(smt, &literal, NULL, NULL)));
    }
    Bits cell = {0};
    for (size_t i = 0; i < space->concept->predicates->len; i++)
        bits_put(&cell, i, smt_holds(smt, model, space->predicates[i]));
    Z3_model_dec_ref(smt->z3, model);
    return cell;
}

bool concept_space_fail_undecided(const ConceptSpace *space, GError **error) {
    return fail_at(error, space->concept->place,
                   "Z3 cannot decide which of this concept's predicates can hold together; give "
                   "the variables small ranges, or use less multiplication and division");
}
