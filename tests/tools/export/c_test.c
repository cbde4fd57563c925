/* The C export is compiled, loaded, and compared with the interpreter on random calls. */
#include "tests/tools/export/samples.h"

#include "tools/export/accessor.h"
#include "tools/export/c/names.h"

#include <dlfcn.h>

typedef Number Reader(const State *state, size_t slot, const char *method, Number x);
typedef bool Predicate(Reader *read, const State *state, size_t a, const Number *of_a, size_t b,
                       const Number *of_b);

static Number read_state(const State *state, size_t slot, const char *method, Number x) {
    const Shape shape = description_variable(state->description, slot)->shape;
    if (shape == SHAPE_SCALAR)
        return state->stores[slot].scalar;
    if (g_str_equal(method, "run"))
        return store_apply((Store *)&state->stores[slot], shape, EXPR_FIRST_ABSENT, x) - x;
    static const ExprKind methods[] = {EXPR_SIZE,    EXPR_COUNT, EXPR_MIN,      EXPR_MAX,
                                       EXPR_FRONT,   EXPR_BACK,  EXPR_INDEX_OF, EXPR_LAST_INDEX_OF,
                                       EXPR_CEILING, EXPR_FLOOR};
    ExprKind kind = g_str_equal(method, "contains") ? EXPR_IN : EXPR_INDEX;
    for (size_t i = 0; i < G_N_ELEMENTS(methods); i++)
        kind = g_str_equal(method, expr_syntax(methods[i])->spelling) ? methods[i] : kind;
    return store_apply((Store *)&state->stores[slot], shape, kind, x);
}

static const char *converter(const Type *type) {
    return type->sort == SORT_STRING ? "STRING" : type->sort == SORT_POINTER ? "POINTER" : "PLAIN";
}

static void write_accessors(GString *out, const Export *export, const char *prefix) {
    const GPtrArray *accessors = accessor_list(export);
    for (guint i = 0; i < accessors->len; i++) {
        const Accessor *accessor = accessors->pdata[i];
        const Type *parameter = accessor->parameter;
        guint slot = 0;
        g_ptr_array_find(export->description->variables, accessor->variable, &slot);
        g_string_append_printf(out,
                               "%s %s_%s_%s(const void *state%s%s%s) {\n"
                               "    return TO_%s(reader(state, %u, \"%s\", FROM_%s(%s)));\n}\n",
                               names_type(accessor->returns), prefix, accessor->variable->name,
                               accessor->method, parameter ? ", " : "",
                               parameter ? names_type(parameter) : "", parameter ? " x" : "",
                               converter(accessor->returns), slot, accessor->method,
                               parameter ? converter(parameter) : "PLAIN", parameter ? "x" : "0");
    }
}

/* Defines the Predicate check_NUMBER, which goes through the dispatching function. */
static void write_glue(GString *out, const Result *result, guint number) {
    g_autoptr(Arena) arena = arena_new();
    const Description *description = result->description;
    const char *view = result->view == VIEW_CALLS ? "" : view_name(result->view);
    const char *prefix = g_strdelimit(
        arena_printf(arena, "spex_%s%s%s", description->name, *view ? "_" : "", view), "-", '_');
    write_accessors(out, &(Export){.result = result, .description = description, .arena = arena},
                    prefix);
    g_string_append_printf(out, "BEGIN(%u, %s)\n", number, prefix);
    for (size_t i = 0; i < description->operations->len; i++) {
        const Operation *op = description_op(description, i);
        for (size_t field = 0; field < op->n_fields; field++)
            if (view_sees_field(result->view, op, field))
                g_string_append_printf(out, "    if (op == %zu) call.as.%s.%s = TO_%s(v[%zu]);\n",
                                       i, names_member(arena, op->name),
                                       names_member(arena, op->fields[field].name),
                                       converter(op->fields[field].type), field);
    }
    g_string_append_printf(out, "END(%u, %s_commute(%s&x, &y))\n", number, prefix,
                           result->view == VIEW_STATE ? "state, " : "");
}

static size_t compare_pair(GRand *random, const Result *result, const Pair *pair,
                           Predicate *predicate, const State *state) {
    const Operation *a = description_op(result->description, pair->a);
    const Operation *b = description_op(result->description, pair->b);
    Number frame[PAIR_SLOTS_MAX], *of_b = frame + a->n_fields;
    const bool extreme = g_rand_boolean(random);
    for (size_t slot = 0; slot < a->n_fields + b->n_fields; slot++) {
        const Field *field = export_field(a, b, slot);
        const bool is_null = g_str_equal(field->name, "ret") && g_rand_int_range(random, 0, 4) == 0;
        frame[slot] = is_null ? 0 : samples_value(random, field->type, extreme);
    }
    bool overflow = false;
    const bool wanted = interpret_expr(pair->condition_tree, state, frame, &overflow);
    const bool forward = predicate(read_state, state, pair->a, frame, pair->b, of_b);
    const bool backward =
        a == b ? forward : predicate(read_state, state, pair->b, of_b, pair->a, frame);
    if (!overflow && (forward != wanted || backward != wanted))
        cr_assert_fail("%s %s/%s: %s", result->description->name, a->name, b->name,
                       pair->condition);
    return !overflow;
}

static void compare(GRand *random, const Result *result, Predicate *predicate) {
    size_t compared = 0;
    for (int round = 0; round < 200; round++) {
        g_autoptr(State) state = state_new(result->description);
        for (int step = round % 10; step > 0 && result->view == VIEW_STATE; step--)
            samples_step(random, state, false);
        for (guint i = 0; i < result->pairs->len; i++)
            compared += compare_pair(random, result, result->pairs->pdata[i], predicate, state);
    }
    cr_expect_gt(compared, (size_t)150 * result->pairs->len);
}

/* All go into one file, so their names must not clash. Signed overflow traps. */
static void check_results(GRand *random, const GPtrArray *results) {
    g_autoptr(Scratch) scratch = scratch_new();
    g_autoptr(GString) includes = g_string_new("#include <errno.h>\n#include <stdio.h>\n");
    g_autoptr(GString) glue = g_string_new("#include \"all.h\"\n#include \"c_glue.h\"\n");
    for (guint i = 0; i < results->len; i++) {
        g_autofree char *file = g_strdup_printf("%u.h", i);
        samples_export(scratch, results->pdata[i], "c", file);
        g_string_append_printf(includes, "#include \"%s\"\n#include \"%s\"\n", file, file);
        write_glue(glue, results->pdata[i], i);
    }
    scratch_write(scratch, "all.h", includes->str);
    scratch_write(scratch, "glue.c", glue->str);
    scratch_write(scratch, "use.c", "#include \"all.h\"\n");
    expect_exit(0, project_shell(scratch,
                                 "set -e; strict='-Wall -Wextra -Wconversion -Wshadow -pedantic "
                                 "-Werror -fsyntax-only use.c'\n"
                                 "for cc in gcc $(command -v clang); do\n"
                                 "  $cc -std=c99 $strict; $cc -x c++ -Wsign-conversion $strict\n"
                                 "done\n"
                                 "gcc -shared -fPIC -fsanitize=signed-integer-overflow "
                                 "-fsanitize-undefined-trap-on-error -I'" SAMPLES_DATA
                                 "' glue.c -o glue.so"));
    void *library = dlopen(scratch_path(scratch, "glue.so"), RTLD_NOW);
    cr_assert(library, "%s", dlerror());
    for (guint i = 0; i < results->len; i++) {
        g_autofree char *name = g_strdup_printf("check_%u", i);
        compare(random, results->pdata[i], (Predicate *)dlsym(library, name));
    }
    dlclose(library);
}

Test(export_c, agrees_with_every_bundled_result) {
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    g_autoptr(GPtrArray) results = samples_bundled();
    check_results(random, results);
}

Test(export_c, agrees_with_random_conditions_on_awkward_names_and_types) {
    g_autoptr(GRand) random = g_rand_new_with_seed(2);
    g_autoptr(GPtrArray) results = g_ptr_array_new_with_free_func((GDestroyNotify)result_free);
    for (guint i = 0; i < 12; i++) {
        Result *result = samples_random(random, (View)(i % 3));
        ((Description *)result->description)->name = arena_printf(result->arena, "awk-%u", i);
        g_ptr_array_add(results, result);
    }
    check_results(random, results);
}
