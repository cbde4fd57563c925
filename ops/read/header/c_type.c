#include "ops/read/header/libclang.h"

/* Beyond this many pointers a type is of no use to spex, and recursion stops. */
enum { INDIRECTION_MAX = 4 };

/* Takes off typedefs, noting their names, and whatever else only respells a type. */
static CXType strip(const Libclang *clang, Arena *arena, CXType type, GPtrArray *typedefs) {
    for (;;) {
        if (type.kind == CXType_Elaborated) {
            type = clang->Type_getNamedType(type);
        } else if (type.kind == CXType_Typedef) {
            const CXCursor declaration = clang->getTypeDeclaration(type);
            g_ptr_array_add(typedefs, (char *)libclang_string(
                                          clang, arena, clang->getCursorSpelling(declaration)));
            type = clang->getTypedefDeclUnderlyingType(declaration);
        } else {
            const CXType canonical = clang->getCanonicalType(type);
            return type.kind == canonical.kind ? type : canonical;
        }
    }
}

static const Type *builtin(enum CXTypeKind kind) {
    static const char *const names[] = {
        [CXType_Bool] = "bool",
        [CXType_Char_S] = "char",
        [CXType_Char_U] = "unsigned char",
        [CXType_SChar] = "signed char",
        [CXType_UChar] = "unsigned char",
        [CXType_Short] = "short",
        [CXType_UShort] = "unsigned short",
        [CXType_Int] = "int",
        [CXType_UInt] = "unsigned int",
        [CXType_Long] = "long",
        [CXType_ULong] = "unsigned long",
        [CXType_LongLong] = "long long",
        [CXType_ULongLong] = "unsigned long long",
    };
    return kind < G_N_ELEMENTS(names) && names[kind] ? type_named(names[kind], false) : NULL;
}

/* `size_t` rather than `unsigned long`, unless the header means something else by that name. */
static const Type *preferred_name(const Type *type, const GPtrArray *typedefs) {
    for (guint i = 0; i < typedefs->len; i++) {
        const Type *named = type_named(g_ptr_array_index(typedefs, i), false);
        if (named && named->sort == type->sort && named->min == type->min &&
            named->max == type->max)
            return named;
    }
    return type;
}

typedef struct {
    const Libclang *clang;
    Arena *arena;
    bool is_signed;
    GArray *members;
} EnumVisit;

static enum CXChildVisitResult add_member(CXCursor cursor, CXCursor parent, void *data) {
    (void)parent;
    const EnumVisit *visit = data;
    const Libclang *clang = visit->clang;
    if (clang->getCursorKind(cursor) == CXCursor_EnumConstantDecl) {
        const Enumerator member = {
            libclang_string(clang, visit->arena, clang->getCursorSpelling(cursor)),
            visit->is_signed ? (Number)clang->getEnumConstantDeclValue(cursor)
                             : (Number)clang->getEnumConstantDeclUnsignedValue(cursor)};
        g_array_append_val(visit->members, member);
    }
    return CXChildVisit_Continue;
}

/* NULL for an enum whose members are not declared. */
static const Type *enum_type(const Libclang *clang, Arena *arena, CXType type, const char *name) {
    const CXCursor definition = clang->getCursorDefinition(clang->getTypeDeclaration(type));
    if (clang->Cursor_isNull(definition))
        return NULL;
    const Type *base =
        builtin(clang->getCanonicalType(clang->getEnumDeclIntegerType(definition)).kind);
    g_autoptr(GArray) members = g_array_new(false, false, sizeof(Enumerator));
    if (base)
        clang->visitChildren(definition, add_member,
                             &(EnumVisit){clang, arena, base->min < 0, members});
    return members->len ? type_enum(arena, name, base, (void *)members->data, members->len) : NULL;
}

/* The name of a struct, union or enum, without qualifiers. */
static const char *tag_name(const Libclang *clang, Arena *arena, CXType type) {
    const CXType declared = clang->getCursorType(clang->getTypeDeclaration(type));
    return libclang_string(clang, arena, clang->getTypeSpelling(declared));
}

static const char *atomic_name(const Libclang *clang, Arena *arena, CXType type) {
    const CXType value = clang->getCanonicalType(clang->Type_getValueType(type));
    return arena_printf(arena, "_Atomic(%s)",
                        libclang_string(clang, arena, clang->getTypeSpelling(value)));
}

static const CType *convert(const TypeReader *reader, CXType written, int depth);

typedef struct {
    const TypeReader *reader;
    CType *record;
    GArray *members; /* NULL if they have been read before */
} FieldVisit;

static enum CXVisitorResult note_field(CXCursor field, void *data) {
    const FieldVisit *visit = data;
    const Libclang *clang = visit->reader->clang;
    const CXType type = clang->getCursorType(field);
    visit->record->open_ended =
        type.kind == CXType_IncompleteArray || clang->getArraySize(type) == 0;
    if (visit->members) {
        const Parameter member = {
            .name = libclang_string(clang, visit->reader->arena, clang->getCursorSpelling(field)),
            .type = convert(visit->reader, type, 0)};
        g_array_append_val(visit->members, member);
    }
    return CXVisit_Continue;
}

/* A record's members are read once, which also ends the recursion of one that links to itself. */
static void read_record(const TypeReader *reader, CXType bare, CType *type) {
    FieldVisit visit = {reader, type, NULL};
    type->record = tag_name(reader->clang, reader->arena, bare);
    type->members = g_hash_table_lookup(reader->records, type->record);
    if (!type->members) {
        type->members = visit.members = arena_array(reader->arena, sizeof(Parameter));
        g_hash_table_insert(reader->records, (char *)type->record, visit.members);
    }
    reader->clang->Type_visitFields(bare, note_field, &visit);
}

static void read_signature(const TypeReader *reader, CXType bare, CType *type, int depth) {
    GArray *parameters = arena_array(reader->arena, sizeof(Parameter));
    for (int i = 0; i < reader->clang->getNumArgTypes(bare); i++) {
        const Parameter parameter = {
            .name = "",
            .type = convert(reader, reader->clang->getArgType(bare, (unsigned)i), depth)};
        g_array_append_val(parameters, parameter);
    }
    type->members = parameters;
    type->result = convert(reader, reader->clang->getResultType(bare), depth);
}

/* Returns the kind of the bare type, and fills in what goes with that kind. */
static CKind classify(const TypeReader *reader, CXType bare, CType *type, int depth) {
    const Libclang *clang = reader->clang;
    Arena *arena = reader->arena;
    switch (bare.kind) {
    case CXType_Void:
        return C_VOID;
    case CXType_Float:
    case CXType_Double:
    case CXType_LongDouble:
        return C_FLOATING;
    case CXType_FunctionProto:
    case CXType_FunctionNoProto:
        read_signature(reader, bare, type, depth);
        return C_FUNCTION;
    case CXType_Pointer:
        type->target = convert(reader, clang->getPointeeType(bare), depth + 1);
        return C_POINTER;
    case CXType_ConstantArray:
    case CXType_IncompleteArray:
    case CXType_VariableArray:
        type->target = convert(reader, clang->getArrayElementType(bare), depth + 1);
        type->length = clang->getArraySize(bare);
        return C_ARRAY;
    case CXType_Record:
        read_record(reader, bare, type);
        return C_RECORD;
    case CXType_Atomic:
        type->record = atomic_name(clang, arena, bare);
        type->members = arena_array(arena, sizeof(Parameter));
        return C_RECORD;
    case CXType_Enum:
        type->scalar = enum_type(clang, arena, bare, tag_name(clang, arena, bare));
        return type->scalar ? C_SCALAR : C_OTHER;
    default:
        if (!builtin(bare.kind))
            return C_OTHER;
        type->scalar = preferred_name(builtin(bare.kind), type->typedefs);
        type->is_char = bare.kind == CXType_Char_S || bare.kind == CXType_Char_U;
        return C_SCALAR;
    }
}

static const CType *convert(const TypeReader *reader, CXType written, int depth) {
    const Libclang *clang = reader->clang;
    Arena *arena = reader->arena;
    CType *type = arena_alloc(arena, CType, 1);
    type->spelling = libclang_string(clang, arena, clang->getTypeSpelling(written));
    type->is_const = clang->isConstQualifiedType(clang->getCanonicalType(written));
    type->typedefs = arena_list(arena);
    const CXType bare = strip(clang, arena, written, type->typedefs);
    type->kind = depth > INDIRECTION_MAX ? C_OTHER : classify(reader, bare, type, depth);
    const bool has_layout = type->kind == C_RECORD || type->kind == C_SCALAR ||
                            type->kind == C_POINTER || type->kind == C_FLOATING;
    type->size = has_layout ? clang->Type_getSizeOf(written) : -1;
    type->align = has_layout ? clang->Type_getAlignOf(written) : -1;
    return type;
}

const CType *libclang_type(const TypeReader *reader, CXType type) {
    return convert(reader, type, 0);
}
