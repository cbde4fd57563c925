#include "tools/export/tsan/sites.h"

#include "ops/toolchain/c_snippet.h"
#include "ops/toolchain/c_tokens.h"
#include "tools/export/compose.h"

#include <string.h>

/* A call within an expression. */
typedef struct {
    const char *function, *before, *after;
    GPtrArray *values; /* what each parameter is passed: "k", "&k", or "" for anything else */
} Application;

static const char not_plain[] = "its C is not one plain call";

static bool matches(const char *pattern, const char *text) {
    return g_regex_match_simple(pattern, text, G_REGEX_DOLLAR_ENDONLY, 0);
}

static const char *cut(Arena *arena, const char *text, size_t from, size_t to) {
    return g_strstrip(arena_own(arena, g_strndup(text + from, to - from), g_free));
}

/* The one expression that `snippet` is or returns, on a line and without comments; or NULL. */
static const char *expression_of(Arena *arena, const char *snippet) {
    GString *text = compose_buffer(arena);
    for (CToken token = {0}; (token = c_token_at(snippet, token.to)).kind != C_TOKEN_END;)
        if (token.kind == C_TOKEN_SPACE || token.kind == C_TOKEN_COMMENT)
            g_string_append_c(text, ' ');
        else
            g_string_append_len(text, snippet + token.from, (gssize)(token.to - token.from));
    const char *start = c_snippet_skip_blanks(text->str);
    start += matches("^return\\b", start) ? strlen("return") : 0;
    const size_t length = c_snippet_expression_length(start);
    return length ? cut(arena, start, 0, length) : NULL;
}

/* Looks through what keeps a value as it is: parentheses, casts, and copies of a string. */
static const char *value_of(Arena *arena, const char *parameter) {
    g_autoptr(GRegex) pattern = g_regex_new(
        "^(?:\\([\\w *]+\\)|\\(| |\\w*(?:strdup|_TO_POINTER) *\\()*(&?) *(\\w+)[ )]*$", 0, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    if (!g_regex_match(pattern, parameter, 0, &match))
        return "";
    return arena_own(arena, g_match_info_expand_references(match, "\\1\\2", NULL), g_free);
}

/* Whether `name` begins a call. */
static bool read_application(Arena *arena, const char *text, CToken name, Application *call) {
    CToken token = c_token_next(text, name.to);
    if (name.kind != C_TOKEN_WORD || text[token.from] != '(')
        return false;
    *call = (Application){.function = cut(arena, text, name.from, name.to),
                          .before = cut(arena, text, 0, name.from),
                          .values = arena_list(arena)};
    size_t from = token.to;
    for (int depth = 1; depth > 0;) {
        if ((token = c_token_next(text, token.to)).kind == C_TOKEN_END)
            return false;
        const char sign = text[token.from];
        depth += (strchr("([{", sign) != NULL) - (strchr(")]}", sign) != NULL);
        if (depth == 0 || (depth == 1 && sign == ',')) {
            const char *parameter = cut(arena, text, from, token.from);
            if (*parameter)
                g_ptr_array_add(call->values, (char *)value_of(arena, parameter));
            from = token.to;
        }
    }
    call->after = cut(arena, text, token.to, strlen(text));
    return true;
}

static bool find_value(const Application *call, const char *name, Passing *passing) {
    for (guint i = 0; i < call->values->len; i++) {
        const char *value = call->values->pdata[i];
        if (g_str_equal(value + (*value == '&'), name)) {
            *passing = (Passing){i, *value == '&'};
            return true;
        }
    }
    return false;
}

/* The first call that is given the object; or with `any`, the first of all. */
static bool find_application(Arena *arena, const char *text, bool any, Application *call) {
    Passing self;
    for (CToken token = {0}; (token = c_token_next(text, token.to)).kind != C_TOKEN_END;)
        if (read_application(arena, text, token, call) && (any || find_value(call, "self", &self)))
            return true;
    return false;
}

static bool stands_outside_braces(const char *text, const char *name) {
    int depth = 0;
    for (CToken token = {0}; text && (token = c_token_next(text, token.to)).kind != C_TOKEN_END;) {
        g_autofree char *word = c_token_text(text, token);
        depth += (*word == '{') - (*word == '}');
        if (depth == 0 && g_str_equal(word, name))
            return true;
    }
    return false;
}

static bool is_sound(const Prototype *prototype, const Application *call) {
    static const char type[] = "^[\\w ,.*()\\[\\]]+$";
    bool sound = g_str_equal(prototype->name, call->function) &&
                 prototype->parameter_types->len == call->values->len &&
                 matches(type, prototype->returns);
    for (guint i = 0; i < prototype->parameter_types->len; i++)
        sound &= matches(type, prototype->parameter_types->pdata[i]);
    return sound;
}

static const char *function_obstacle(const Implementation *code, const Prototype *prototype,
                                     const char *text, const Application *call) {
    if (matches("[.>]$", call->before) || !matches("^[A-Za-z_][A-Za-z0-9_]*$", call->function))
        return not_plain;
    if (prototype->name)
        return !is_sound(prototype, call) ? not_plain
               : prototype->external      ? NULL
                                          : "its function is static or inline";
    if (matches("^([A-Z0-9_]+|sizeof)$", call->function))
        return "it is a macro";
    if (matches("^([mc]|re|aligned_)alloc$|^(free|memset|posix_memalign)$", call->function))
        return "its function is the C library's";
    if (stands_outside_braces(code->prelude.text, call->function))
        return "its function is the prelude's";
    /* With no prototype, a wrapper takes each parameter for a machine word. */
    return matches("\\b(float|double)\\b|\\b\\d+\\.|\\.\\d|\\b\\d+[eE]", text)
               ? "it passes floating point"
               : NULL;
}

static Site site_of(const Implementation *code, const Prototype *prototype, const char *text,
                    const Application *call) {
    Site site = {.obstacle = function_obstacle(code, prototype, text, call),
                 .function = call->function,
                 .n_parameters = call->values->len,
                 .prototype = prototype->name ? prototype : NULL,
                 .self = {call->values->len, false},
                 .before = call->before,
                 .after = call->after};
    find_value(call, "self", &site.self);
    return site;
}

/* Whether `around` only converts or compares the result, so that a wrapper can do it again. */
static bool is_conversion(const Description *description, const Operation *op, const char *around) {
    bool mentions = c_snippet_mentions(around, "self");
    for (size_t i = 0; i < op->n_fields; i++)
        mentions |= c_snippet_mentions(around, op->fields[i].name);
    LIST_FOR_EACH (const Constant, constant, description->constants)
        mentions |= !constant->from_header && c_snippet_mentions(around, constant->name);
    return !mentions &&
           !matches("[a-z]\\w* *\\(|[^-+*/%&|^~!<>=?:()\\w ]|[^=!<>]=[^=]|\\+\\+|--", around);
}

static Site operation_site(Arena *arena, const Description *description, const Operation *op) {
    const char *text = op->call.text ? expression_of(arena, op->call.text) : NULL;
    Application call;
    if (!text || !find_application(arena, text, false, &call) ||
        !is_conversion(description, op, arena_printf(arena, "%s 0 %s", call.before, call.after)))
        return (Site){.obstacle = not_plain};
    Site site = site_of(description->implementation, &op->prototype, text, &call);
    for (size_t i = 0; i < op->n_fields && !site.obstacle; i++) {
        const bool is_output = i >= op->n_args + op->returns;
        if ((i < op->n_args || is_output) &&
            (!find_value(&call, op->fields[i].name, &site.fields[i]) ||
             (is_output && !site.fields[i].indirect)))
            site.obstacle = arena_printf(arena, "`%s` is not passed as it is", op->fields[i].name);
    }
    return site;
}

static const char *lifecycle_text(Arena *arena, const char *snippet, const Prototype *prototype) {
    if (prototype->name)
        return arena_printf(arena, "%s(%s)", prototype->name,
                            compose_join(arena, prototype->parameter_values, ", "));
    g_autoptr(GRegex) frame =
        g_regex_new("^\\s*self\\s*=|;\\s*(free\\(self\\)|return self);?\\s*$", 0, 0, NULL);
    g_autofree char *core = g_regex_replace_literal(frame, snippet, -1, 0, "", 0, NULL);
    return core ? expression_of(arena, core) : NULL;
}

/* `by_address` says that the operations are given `&self`, which then tells objects apart. */
static Site lifecycle_site(Arena *arena, const Implementation *code, bool creates,
                           bool by_address) {
    const Prototype *prototype = creates ? &code->create_prototype : &code->destroy_prototype;
    const char *snippet = (creates ? code->create : code->destroy).text;
    if (!snippet)
        return (Site){.obstacle = "the description has no C for it"};
    const char *text = lifecycle_text(arena, snippet, prototype);
    Application call;
    if (!text || !find_application(arena, text, creates, &call) || *call.after ||
        !matches("^(\\([\\w *]+\\))?$", call.before) || matches("\\*self =", snippet))
        return (Site){.obstacle = not_plain};
    Site site = site_of(code, prototype, text, &call);
    if (!site.obstacle && by_address && !site.self.indirect)
        site.obstacle = "it is not given the object's address";
    site.self.indirect &= !by_address;
    return site;
}

static size_t count_users(const Site *sites, size_t count, const char *function) {
    size_t users = 0;
    for (size_t i = 0; i < count; i++)
        users += function && g_strcmp0(sites[i].function, function) == 0;
    return users;
}

/* What keeps every operation from being wrapped, or NULL. */
static const char *common_obstacle(const Description *description, const Site *sites,
                                   bool *by_address) {
    bool passed[2] = {false, false};
    for (size_t i = 0; i < description->operations->len; i++) {
        const char *call = description_op(description, i)->call.text;
        if (call && matches("(^|[^*\\w])self *=[^=]", call))
            return "an operation moves the object";
        passed[sites[i].self.indirect] |= !sites[i].obstacle;
    }
    *by_address = passed[true];
    return passed[false] && passed[true] ? "operations are given both `self` and `&self`" : NULL;
}

Sites sites_find(Arena *arena, const Description *description) {
    static const char shared[] = "its function also serves for something else";
    const Implementation *code = description->implementation;
    const size_t count = description->operations->len;
    Site *all = arena_alloc(arena, Site, count + 2), *ends = all + count;
    for (size_t i = 0; i < count; i++)
        all[i] = code ? operation_site(arena, description, description_op(description, i))
                      : (Site){.obstacle = "the description has no C"};
    bool by_address = false, wraps = false;
    const char *common = common_obstacle(description, all, &by_address);
    for (size_t i = 0; i < count; i++) {
        if (!all[i].obstacle)
            all[i].obstacle = count_users(all, count, all[i].function) > 1 ? shared : common;
        all[i].self.indirect = false;
        wraps |= !all[i].obstacle;
    }
    for (size_t i = 0; i < 2; i++) {
        ends[i] = wraps ? lifecycle_site(arena, code, i == 0, by_address)
                        : (Site){.obstacle = "no operation is wrapped"};
        if (count_users(all, count + 2, ends[i].function) > 1)
            ends[i].obstacle = shared;
    }
    return (Sites){all, ends[0], ends[1]};
}

static const char *parameter_text(Arena *arena, const Site *site, const Operation *op,
                                  size_t parameter) {
    if (site->self.parameter == parameter)
        return site->self.indirect ? "&self" : "self";
    for (size_t i = 0; op && i < op->n_fields; i++) {
        const size_t first_output = op->n_args + op->returns;
        if (site->fields[i].parameter == parameter && (i < op->n_args || i >= first_output))
            return arena_printf(arena, "%s%s %zu", site->fields[i].indirect ? "&" : "",
                                i < op->n_args ? "argument" : "output",
                                1 + (i < op->n_args ? i : i - first_output));
    }
    return "_";
}

static const char *without(Arena *arena, const char *pattern, const char *text) {
    g_autoptr(GRegex) regex = g_regex_new(pattern, G_REGEX_RAW, 0, NULL);
    return arena_own(arena, g_regex_replace_literal(regex, text, -1, 0, "", 0, NULL), g_free);
}

const char *site_text(Arena *arena, const Site *site, const Operation *op) {
    static const char casts_and_spaces[] = "\\([A-Za-z_][\\w *]*\\)| ";
    if (site->obstacle)
        return site->obstacle;
    GPtrArray *parameters = arena_list(arena);
    for (size_t i = 0; i < site->n_parameters; i++)
        g_ptr_array_add(parameters, (char *)parameter_text(arena, site, op, i));
    return arena_printf(arena, "%s%s(%s)%s", without(arena, casts_and_spaces, site->before),
                        site->function, compose_join(arena, parameters, ", "),
                        without(arena, " ", site->after));
}
