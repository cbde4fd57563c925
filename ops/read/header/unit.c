/* libclang parses a made-up file that includes the header and then defines one variable, a probe,
 * for each name that a model mentions. A probe that compiles and evaluates gives a constant's
 * value, whatever macros and enumerators it is made of, and all in the one parse. */
#include "ops/read/header/unit.h"

#include "ops/lang/parse.h"
#include "ops/read/header/libclang.h"
#include "ops/toolchain/c_snippet.h"
#include "ops/toolchain/c_tokens.h"

#include <string.h>

#define MAIN_FILE "spex-unit.c"
#define PROBE "spex_probe_"

typedef struct {
    const Libclang *clang;
    const Input *input;
    const UnitRequest *request;
    Arena *arena;
    const char *const *prerequisites;
    CXTranslationUnit translation;
    CXFile header, main;
    size_t probes_from; /* in the main file */
    Unit *unit;
    TypeReader types;
} UnitParser;

typedef struct {
    CXFile file;
    unsigned line, column, offset;
} Location;

static Location locate(const UnitParser *parse, CXSourceLocation location) {
    Location at = {0};
    parse->clang->getExpansionLocation(location, &at.file, &at.line, &at.column, &at.offset);
    return at;
}

static bool is_in(const UnitParser *parse, Location at, CXFile file) {
    return at.file && parse->clang->File_isEqual(at.file, file);
}

static Place place_of(const UnitParser *parse, CXSourceLocation location) {
    const Location at = locate(parse, location);
    return (Place){parse->input->source, is_in(parse, at, parse->header) ? at.offset : 0};
}

static const char *name_of(const UnitParser *parse, CXCursor cursor) {
    return libclang_string(parse->clang, parse->arena, parse->clang->getCursorSpelling(cursor));
}

static void read_function(const UnitParser *parse, CXCursor cursor, Declaration *function) {
    const Libclang *clang = parse->clang;
    const CXType type = clang->getCanonicalType(clang->getCursorType(cursor));
    function->kind = DECLARES_FUNCTION;
    function->type = libclang_type(&parse->types, clang->getCursorResultType(cursor));
    function->variadic = type.kind == CXType_FunctionProto && clang->isFunctionTypeVariadic(type);
    function->external = clang->getCursorLinkage(cursor) == CXLinkage_External &&
                         !clang->Cursor_isFunctionInlined(cursor);
    function->n_parameters = (size_t)MAX(clang->Cursor_getNumArguments(cursor), 0);
    function->parameters = arena_alloc(parse->arena, Parameter, function->n_parameters);
    for (unsigned i = 0; i < function->n_parameters; i++) {
        const CXCursor parameter = clang->Cursor_getArgument(cursor, i);
        function->parameters[i] = (Parameter){
            name_of(parse, parameter), place_of(parse, clang->getCursorLocation(parameter)),
            libclang_type(&parse->types, clang->getCursorType(parameter))};
    }
}

static void read_declaration(const UnitParser *parse, CXCursor cursor, enum CXCursorKind kind) {
    const Libclang *clang = parse->clang;
    const CXSourceRange extent = clang->getCursorExtent(cursor);
    Declaration *declaration = arena_alloc(parse->arena, Declaration, 1);
    *declaration = (Declaration){.kind = DECLARES_OTHER,
                                 .name = name_of(parse, cursor),
                                 .place = place_of(parse, clang->getCursorLocation(cursor)),
                                 .from = place_of(parse, clang->getRangeStart(extent)).offset,
                                 .to = place_of(parse, clang->getRangeEnd(extent)).offset};
    const CXSourceLocation location = clang->getCursorLocation(cursor);
    declaration->in_header = is_in(parse, locate(parse, location), parse->header);
    declaration->in_system = clang->Location_isInSystemHeader(location);
    if (kind == CXCursor_FunctionDecl) {
        read_function(parse, cursor, declaration);
    } else if (kind == CXCursor_TypedefDecl || kind == CXCursor_StructDecl ||
               kind == CXCursor_UnionDecl) {
        declaration->kind = DECLARES_TYPE;
        declaration->type = libclang_type(&parse->types, clang->getCursorType(cursor));
    }
    g_ptr_array_add(parse->unit->declarations, declaration);
}

static void read_probe(const UnitParser *parse, CXCursor cursor) {
    const Libclang *clang = parse->clang;
    const char *name = name_of(parse, cursor);
    CXEvalResult result = g_str_has_prefix(name, PROBE) ? clang->Cursor_Evaluate(cursor) : NULL;
    if (!result)
        return;
    if (clang->EvalResult_getKind(result) == CXEval_Int &&
        clang->Type_getSizeOf(clang->getCursorType(cursor)) <= (long long)sizeof(long long)) {
        Number *value = arena_alloc(parse->arena, Number, 1);
        *value = clang->EvalResult_isUnsignedInt(result)
                     ? (Number)clang->EvalResult_getAsUnsigned(result)
                     : (Number)clang->EvalResult_getAsLongLong(result);
        g_hash_table_insert(parse->unit->integers, (char *)name + strlen(PROBE), value);
    }
    clang->EvalResult_dispose(result);
}

static enum CXChildVisitResult visit(CXCursor cursor, CXCursor parent, void *data) {
    (void)parent;
    const UnitParser *parse = data;
    const enum CXCursorKind kind = parse->clang->getCursorKind(cursor);
    if (kind < CXCursor_FirstDecl || kind > CXCursor_LastDecl)
        return CXChildVisit_Continue;
    const Location at = locate(parse, parse->clang->getCursorLocation(cursor));
    if (is_in(parse, at, parse->main)) {
        if (kind == CXCursor_VarDecl)
            read_probe(parse, cursor);
    } else if (parse->request->with_included || is_in(parse, at, parse->header)) {
        read_declaration(parse, cursor, kind);
    }
    return CXChildVisit_Continue;
}

static void read_skipped(const UnitParser *parse) {
    const Libclang *clang = parse->clang;
    CXSourceRangeList *list = clang->getSkippedRanges(parse->translation, parse->header);
    for (unsigned i = 0; i < list->count; i++) {
        const size_t extent[] = {locate(parse, clang->getRangeStart(list->ranges[i])).offset,
                                 locate(parse, clang->getRangeEnd(list->ranges[i])).offset};
        g_array_append_vals(parse->unit->skipped, extent, 1);
    }
    clang->disposeSourceRangeList(list);
}

GPtrArray *unit_names_in(Arena *arena, const GPtrArray *texts) {
    GPtrArray *names = arena_list(arena);
    g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);
    LIST_FOR_EACH (const char, text, texts) {
        char before = '\0';
        for (CToken token = c_token_next(text, 0); token.kind != C_TOKEN_END;
             before = text[token.from], token = c_token_next(text, token.to)) {
            g_autofree char *word = c_token_text(text, token);
            if (before == '.' || !parse_is_name(word) || g_hash_table_contains(seen, word))
                continue;
            g_hash_table_add(seen, word);
            g_ptr_array_add(names, arena_own(arena, g_steal_pointer(&word), g_free));
        }
    }
    return names;
}

bool unit_skips(const Unit *unit, Place place) {
    const size_t(*extents)[2] = (const void *)unit->skipped->data;
    for (guint i = 0; i < unit->skipped->len; i++)
        if (extents[i][0] <= place.offset && place.offset < extents[i][1])
            return true;
    return false;
}

static void note_input(CXFile file, CXSourceLocation *stack, unsigned depth, void *data) {
    (void)stack;
    const UnitParser *parse = data;
    const char *path = libclang_string(parse->clang, parse->arena, parse->clang->getFileName(file));
    if (depth > 0)
        g_ptr_array_add(parse->input->options->inputs, g_path_is_absolute(path)
                                                           ? g_strdup(path)
                                                           : g_canonicalize_filename(path, NULL));
}

static const char *advice_on(const char *cause) {
    if (strstr(cause, "file not found"))
        return "; give its folder with -I or `@spex cflags -IDIR`, or its package with `@spex "
               "pkg-config`";
    if (strstr(cause, "directly"))
        return "\nTo learn a type of a larger header, give that header and `--type NAME`.";
    return "";
}

/* Words that begin a line in C++, and never in C. */
static bool is_cplusplus(const Source *source) {
    return g_regex_match_simple(
        "^[ \\t]*(template[ \\t]*<|namespace[ \\t]+\\w|class[ \\t]+\\w|using[ \\t]+\\w|"
        "#[ \\t]*include[ \\t]*<[a-z_]+>)",
        source->text, G_REGEX_MULTILINE, 0);
}

static bool fail_compile(const UnitParser *parse, CXDiagnostic diagnostic, GError **error) {
    const Libclang *clang = parse->clang;
    const CXSourceLocation location = clang->getDiagnosticLocation(diagnostic);
    const Location at = locate(parse, location);
    const char *cause =
        libclang_string(clang, parse->arena, clang->getDiagnosticSpelling(diagnostic));
    const char *advice = advice_on(cause);
    const Source *source = parse->input->source;
    if (is_cplusplus(source))
        return fail_at(error, place_of(parse, location),
                       "this header is C++, and spex reads C\nDeclare the operations in a C "
                       "header, inside `extern \"C\"`, define them in a .cpp file, and run `spex "
                       "learn wrapper.h wrapper.cpp`.");
    if (is_in(parse, at, parse->main))
        return fail_at(
            error, (Place){source, source->length - (source->length > 0)},
            "the header ends in the middle of a declaration; a `}`, `)` or `;` is missing");
    if (at.file && !is_in(parse, at, parse->header))
        cause = arena_printf(parse->arena, "%s:%u:%u: %s",
                             libclang_string(clang, parse->arena, clang->getFileName(at.file)),
                             at.line, at.column, cause);
    return fail_at(error, place_of(parse, location), "the header does not compile: %s%s", cause,
                   advice);
}

/* Most probes are of names that are no constants, so errors in them mean nothing. */
static bool check_compiles(const UnitParser *parse, GError **error) {
    const Libclang *clang = parse->clang;
    bool ok = true;
    for (unsigned i = 0; ok && i < clang->getNumDiagnostics(parse->translation); i++) {
        CXDiagnostic diagnostic = clang->getDiagnostic(parse->translation, i);
        const Location at = locate(parse, clang->getDiagnosticLocation(diagnostic));
        if (clang->getDiagnosticSeverity(diagnostic) >= CXDiagnostic_Error &&
            !(is_in(parse, at, parse->main) && at.offset >= parse->probes_from))
            ok = fail_compile(parse, diagnostic, error);
        clang->disposeDiagnostic(diagnostic);
    }
    return ok;
}

static const char *main_text(UnitParser *parse, const char *header_path) {
    GString *text = g_string_new(NULL);
    for (const char *const *name = parse->prerequisites; *name; name++)
        g_string_append_printf(text, "#include <%s>\n", *name);
    /* What the header leaves open is an error here, before the probes. */
    g_string_append_printf(text, "#include \"%s\"\nstatic int spex_end(void) {}\n", header_path);
    parse->probes_from = text->len;
    for (guint i = 0; parse->request->names && i < parse->request->names->len; i++) {
        const char *name = g_ptr_array_index(parse->request->names, i);
        g_string_append_printf(text, "static const __typeof__((%s) + 0) " PROBE "%s = (%s);\n",
                               name, name, name);
    }
    return arena_finish(parse->arena, text);
}

static bool translate(UnitParser *parse, CXIndex index, const char *path, GError **error) {
    /* With spell checking, a probe would take the value of a constant with a similar name. */
    static const char *const fixed[] = {"-xc", "-w", "-ferror-limit=0", "-fno-spell-checking"};
    const Source *source = parse->input->source;
    g_autoptr(GPtrArray) flags = g_ptr_array_new();
    for (size_t i = 0; i < G_N_ELEMENTS(fixed); i++)
        g_ptr_array_add(flags, (char *)fixed[i]);
    g_ptr_array_extend(flags, (GPtrArray *)parse->request->flags, NULL, NULL);
    const char *text = main_text(parse, path);
    /* The decoded header stands in for the file, so that offsets are those of the source. */
    struct CXUnsavedFile files[] = {{MAIN_FILE, text, strlen(text)},
                                    {path, source->text, source->length}};
    const enum CXErrorCode code = parse->clang->parseTranslationUnit2(
        index, MAIN_FILE, (const char *const *)flags->pdata, (int)flags->len, files,
        G_N_ELEMENTS(files),
        CXTranslationUnit_SkipFunctionBodies | CXTranslationUnit_DetailedPreprocessingRecord,
        &parse->translation);
    if (code != CXError_Success)
        return fail_at(error, (Place){source, 0},
                       "libclang cannot parse this header; check `cflags` and CFLAGS");
    parse->header = parse->clang->getFile(parse->translation, path);
    parse->main = parse->clang->getFile(parse->translation, MAIN_FILE);
    return true;
}

static void read_unit(UnitParser *parse) {
    const Libclang *clang = parse->clang;
    Unit *unit = parse->unit = arena_alloc(parse->arena, Unit, 1);
    parse->types =
        (TypeReader){clang, parse->arena, arena_table(parse->arena, g_str_hash, g_str_equal)};
    unit->prerequisites = parse->prerequisites;
    unit->declarations = arena_list(parse->arena);
    unit->integers = arena_table(parse->arena, g_str_hash, g_str_equal);
    unit->skipped = arena_array(parse->arena, sizeof(size_t[2]));
    clang->visitChildren(clang->getTranslationUnitCursor(parse->translation), visit, parse);
    read_skipped(parse);
    if (parse->input->options->inputs) {
        clang->getInclusions(parse->translation, note_input, parse);
        g_ptr_array_add(parse->input->options->inputs, g_strdup(clang->path));
    }
}

const char *header_file_name(const Input *input) {
    return arena_own(input->arena, g_path_get_basename(input->source->path), g_free);
}

static bool check_includable(const Input *input, const char *path, GError **error) {
    const Place start = {input->source, 0};
    if (input->wide)
        return fail_at(error, start, "C compilers do not read UTF-16 or UTF-32; save it as UTF-8");
    return !strpbrk(path, "\"\n\r") ||
           fail_at(error, start,
                   "C cannot #include a path with a quote or a line break; rename it");
}

static const Unit *parse_once(UnitParser parse, const char *path, GError **error) {
    const Libclang *clang = parse.clang;
    CXIndex index = clang->createIndex(false, false);
    /* libclang parses on a thread of its own, and joins it before it returns. */
    if (translate(&parse, index, path, error) && check_compiles(&parse, error))
        read_unit(&parse);
    clang->disposeTranslationUnit(parse.translation);
    clang->disposeIndex(index);
    clang->toggleCrashRecovery(false); /* createIndex took over SIGSEGV and its kin */
    return parse.unit;
}

/* The bodies of functions are not parsed, so no error would show this. */
static bool counts_on_null(const char *text) {
    return c_snippet_mentions(text, "NULL") &&
           !g_regex_match_simple("include[ \\t]*(\"|<(std(def|lib|io)|string)\\.h>)", text, 0, 0);
}

const Unit *unit_parse(const Input *input, const UnitRequest *request, GError **error) {
    static const char *const none[] = {NULL};
    static const char *const usual[] = {"stdbool.h", "stddef.h", "stdint.h", "stdio.h", NULL};
    g_autofree char *path = g_build_filename(input->directory, header_file_name(input), NULL);
    const Libclang *clang =
        check_includable(input, path, error) ? libclang_load(input->arena, error) : NULL;
    if (!clang)
        return NULL;
    UnitParser parse = {clang, input, request, input->arena, .prerequisites = none};
    g_autoptr(GError) cause = NULL;
    const Unit *unit = parse_once(parse, path, &cause);
    /* Some headers count on whoever includes them for `bool`, `size_t` or NULL. */
    if (!unit || counts_on_null(input->source->text)) {
        parse.prerequisites = usual;
        const Unit *helped = parse_once(
            parse, path, cause && strstr(cause->message, "unknown type name") ? error : NULL);
        if (helped || (error && *error))
            return helped;
    }
    if (!unit)
        g_propagate_error(error, g_steal_pointer(&cause));
    return unit;
}
