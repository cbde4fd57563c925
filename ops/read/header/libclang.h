/* libclang, loaded on demand: `clang->getCursorKind` is clang_getCursorKind. */
#pragma once

#include "ops/read/header/c_type.h"

#include <clang-c/Index.h>

/* clang-format off */
#define LIBCLANG_FUNCTIONS(X)                                                                      \
    X(createIndex) X(disposeIndex) X(toggleCrashRecovery) X(parseTranslationUnit2)                 \
    X(disposeTranslationUnit) X(getTranslationUnitCursor) X(visitChildren)                         \
    X(getCString) X(disposeString)                                                                 \
    X(getFile) X(getFileName) X(File_isEqual) X(getInclusions)                                     \
    X(getSkippedRanges) X(disposeSourceRangeList)                                                  \
    X(getExpansionLocation) X(getRangeStart) X(getRangeEnd)                                        \
    X(getNumDiagnostics) X(getDiagnostic) X(disposeDiagnostic) X(getDiagnosticSeverity)            \
    X(getDiagnosticLocation) X(getDiagnosticSpelling)                                              \
    X(getCursorKind) X(getCursorSpelling) X(getCursorLocation) X(getCursorExtent)                  \
    X(getCursorType) X(getCursorResultType) X(getCursorLinkage) X(getCursorDefinition)             \
    X(Cursor_isNull) X(Cursor_getNumArguments) X(Cursor_getArgument) X(Cursor_isFunctionInlined)   \
    X(Cursor_Evaluate) X(EvalResult_getKind) X(EvalResult_isUnsignedInt)                           \
    X(EvalResult_getAsUnsigned) X(EvalResult_getAsLongLong) X(EvalResult_dispose)                  \
    X(getEnumDeclIntegerType) X(getEnumConstantDeclValue) X(getEnumConstantDeclUnsignedValue)      \
    X(getTypeSpelling) X(getCanonicalType) X(getTypeDeclaration) X(getTypedefDeclUnderlyingType)   \
    X(getPointeeType) X(getArrayElementType) X(getArraySize) X(isConstQualifiedType)               \
    X(isFunctionTypeVariadic) X(Type_getNamedType) X(Type_getValueType) X(Type_getSizeOf)          \
    X(Type_getAlignOf) X(Type_visitFields) X(getNumArgTypes) X(getArgType) X(getResultType)        \
    X(Location_isInSystemHeader)
/* clang-format on */

typedef struct {
    const char *path; /* of the library */
#define DECLARE(name) __typeof__(clang_##name) *(name);
    LIBCLANG_FUNCTIONS(DECLARE)
#undef DECLARE
} Libclang;

/* The table lives in `arena`. The library stays loaded, as LLVM cannot be unloaded safely. */
const Libclang *libclang_load(Arena *arena, GError **error);

/* A copy of `string`, which is disposed of. */
const char *libclang_string(const Libclang *clang, Arena *arena, CXString string);

typedef struct {
    const Libclang *clang;
    Arena *arena;
    GHashTable *records; /* from the name of each record met so far to its CType.members */
} TypeReader;

/* A copy of `type` that does not depend on its translation unit. */
const CType *libclang_type(const TypeReader *reader, CXType type);
