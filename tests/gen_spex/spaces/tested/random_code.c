#include "tests/gen_spex/spaces/tested/random_code.h"

#include <string.h>

#define STATE "struct state { unsigned word, total; unsigned char cell[16]; };"
#define ONE_OF(...) one_of(random, (const char *const[]){__VA_ARGS__, NULL})

static const char *one_of(GRand *random, const char *const *choices) {
    return choices[g_rand_int_range(random, 0, (int)g_strv_length((char **)choices))];
}

/* In these, the words in capitals are chosen once for each structure. */

static const char *body_on_bits(GRand *random, bool reads) {
    return reads ? ONE_OF("return self.word >> BIT & 1;", "return (self.word & VALUE) != 0;",
                          "return (self.word >> BIT & 1) && (self.word >> SLOT & 1);",
                          "return __builtin_popcount(self.word);")
                 : ONE_OF("self.word |= 1u << BIT;", "self.word &= ~(1u << BIT);",
                          "self.word ^= 1u << BIT;", "self.word |= 1u << BIT | 1u << SLOT;",
                          "self.word &= ~VALUE;", "self.word |= VALUE;",
                          "self.word = self.word << 1 | (x & 1);",
                          "if (self.word >> BIT & 1) return 0; self.word |= 1u << BIT; return 1;");
}

static const char *body_on_cells(GRand *random, bool reads) {
    return reads ? ONE_OF("return self.cell[SLOT];", "return self.cell[SLOT] >= 3;",
                          "return self.cell[SLOT] == (x & 255);")
                 : ONE_OF("self.cell[SLOT] = y;", "self.cell[SLOT] = x;", "self.cell[SLOT] += y;",
                          "if (self.cell[SLOT] < 3) self.cell[SLOT]++;",
                          "if (self.cell[SLOT] < y) self.cell[SLOT] = y;", "self.cell[SLOT] >>= 1;",
                          "if (!self.cell[SLOT]) return 0; self.cell[SLOT]--; return 1;");
}

static const char *body_on_total(GRand *random, bool reads) {
    return reads ? ONE_OF("return self.total >= LIMIT;", "return self.total == LIMIT;",
                          "return self.total / LIMIT;", "return self.total;",
                          "return self.total < VALUE;")
                 : ONE_OF(
                       "self.total += VALUE;", "self.total = (self.total + x) % (2 * LIMIT);",
                       "self.total = x > LIMIT || self.total + x > LIMIT ? LIMIT : self.total + x;",
                       "self.total = x > self.total ? 0 : self.total - x;",
                       "self.total = (self.total + x) & 255; return self.total == 0;",
                       "if (self.total < VALUE) self.total = VALUE;", "self.total ^= VALUE;",
                       "if (x > self.total) return 0; self.total -= x; return 1;",
                       "if (self.total >= LIMIT) return 0; self.total += x; return 1;");
}

static const char *written_out(Arena *arena, const char *body, const char *const (*words)[2]) {
    GString *text = g_string_new(body);
    for (; (*words)[0]; words++)
        g_string_replace(text, (*words)[0], (*words)[1], 0);
    return arena_finish(arena, text);
}

RandomCode random_code(Arena *arena, guint32 seed) {
    static const char *(*const bodies[])(GRand *, bool) = {body_on_bits, body_on_cells,
                                                           body_on_total};
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    const char *type = ONE_OF("uint8_t", "uint16_t", "uint32_t");
    const char *limit = ONE_OF("10", "100", "200", "1000", "60000");
    const char *bound = ONE_OF("12", "40", "128"), *special = ONE_OF("0", "7", "77", "255");
    const char *const words[][2] = {
        {"BIT", ONE_OF("(x % 32)", "(x >> 3 & 31)", "(x * 2246822519u >> 27)", "(x % 29)")},
        {"SLOT", ONE_OF("(x % 16)", "(x & 7)", "(x >> 4 & 15)", "(x * 2654435761u >> 28)",
                        "((x ^ x >> 3) % 13)")},
        {"VALUE", ONE_OF("x", "x", "(x & 0x3c)", "(x >> 2)", "(x * 5u)", "(1u << x % 32)")},
        {"LIMIT", limit},
        {NULL, NULL}};
    GString *yaml = g_string_new("spex: 1\nname: random\nimplementation:\n  prelude: \"" STATE
                                 "\"\n  type: struct state\n  create: (struct state){0}\n"
                                 "operations:\n");
    GString *source =
        g_string_new(STATE "\n#define self (*(struct state *)state)\n"
                           "long step(void *state, int op, unsigned x, unsigned y) {\n");
    for (int i = 0; i < RANDOM_OPERATIONS; i++) {
        const char *body =
            written_out(arena, bodies[seed % G_N_ELEMENTS(bodies)](random, i == 2), words);
        const bool returns = strstr(body, "return"), takes_x = strchr(body, 'x');
        const int test = takes_x ? g_rand_int_range(random, 0, 6) : -1;
        if (test == 0 || test == 1)
            body = arena_printf(arena, "if (x %s %s) { %s }%s", test ? "!=" : "<",
                                test ? special : bound, body, returns ? " return 0;" : "");
        g_string_append_printf(yaml, "  op%d:\n", i);
        if (takes_x)
            g_string_append_printf(yaml, "    args: {x: %s%s}\n", type,
                                   strchr(body, 'y') ? ", y: uint8_t" : "");
        g_string_append_printf(yaml, "%s    call: |\n      %s\n",
                               returns ? "    returns: unsigned\n" : "", body);
        g_string_append_printf(source, "    if (op == %d) { %s }\n", i, body);
    }
    return (RandomCode){arena_finish(arena, yaml),
                        arena_finish(arena, g_string_append(source, "    return 0;\n}\n")),
                        {(guint32)g_ascii_strtoull(limit, NULL, 10),
                         (guint32)g_ascii_strtoull(bound, NULL, 10),
                         (guint32)g_ascii_strtoull(special, NULL, 10)}};
}
