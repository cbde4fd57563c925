#include "ops/toolchain/object_file.h"

#include <elf.h>
#include <string.h>

/* What a section refers to. */
typedef struct {
    GPtrArray *sections; /* of the same file */
    GPtrArray *names;    /* that the file does not define */
} ObjectSection;

typedef struct {
    const char *bytes; /* followed by a NUL */
    size_t size;
    const Elf64_Shdr *headers;
    ObjectSection *sections;
    size_t n_sections;
    const Elf64_Sym *symbols;
    size_t n_symbols, names_at;
} ElfReader;

static bool holds_table(const ElfReader *elf, size_t at, size_t size) {
    return at <= elf->size && size <= elf->size - at && at % _Alignof(Elf64_Xword) == 0;
}

static const char *symbol_name(const ElfReader *elf, const Elf64_Sym *symbol) {
    const size_t at = elf->names_at + symbol->st_name;
    return at < elf->size ? elf->bytes + at : "";
}

/* Common and absolute symbols get section 0, which refers to nothing. */
static ObjectSection *symbol_section(const ElfReader *elf, const Elf64_Sym *symbol) {
    return &elf->sections[symbol->st_shndx < elf->n_sections ? symbol->st_shndx : 0];
}

static void read_symbols(ElfReader *elf, const Elf64_Shdr *table, ObjectFile *object) {
    elf->symbols = (const void *)(elf->bytes + table->sh_offset);
    elf->n_symbols = table->sh_size / sizeof(Elf64_Sym);
    elf->names_at = table->sh_link < elf->n_sections ? elf->headers[table->sh_link].sh_offset : 0;
    for (size_t i = 1; i < elf->n_symbols; i++) {
        const Elf64_Sym *symbol = &elf->symbols[i];
        const int binding = ELF64_ST_BIND(symbol->st_info);
        char *name = (char *)symbol_name(elf, symbol);
        if (symbol->st_shndx != SHN_UNDEF)
            g_hash_table_insert(binding == STB_LOCAL ? object->locals : object->globals, name,
                                symbol_section(elf, symbol));
        if (binding == STB_GLOBAL && symbol->st_shndx != SHN_COMMON)
            g_ptr_array_add(symbol->st_shndx == SHN_UNDEF ? object->undefined : object->strong,
                            name);
    }
}

static void read_relocations(const ElfReader *elf, const Elf64_Shdr *table) {
    const Elf64_Rela *relocations = (const void *)(elf->bytes + table->sh_offset);
    const ObjectSection *section = &elf->sections[table->sh_info];
    for (size_t i = 0; i < table->sh_size / sizeof *relocations; i++) {
        const size_t index = ELF64_R_SYM(relocations[i].r_info);
        if (index >= elf->n_symbols)
            continue;
        const Elf64_Sym *symbol = &elf->symbols[index];
        if (symbol->st_shndx == SHN_UNDEF)
            g_ptr_array_add(section->names, (char *)symbol_name(elf, symbol));
        else
            g_ptr_array_add(section->sections, symbol_section(elf, symbol));
    }
}

static bool open_elf(Arena *arena, const char *path, ElfReader *elf) {
    char *bytes = NULL;
    if (!g_file_get_contents(path, &bytes, &elf->size, NULL))
        return false;
    elf->bytes = arena_own(arena, bytes, g_free);
    const Elf64_Ehdr *header = (const void *)bytes;
    if (elf->size < sizeof *header || memcmp(bytes, ELFMAG, SELFMAG) != 0 ||
        bytes[EI_CLASS] != ELFCLASS64 || header->e_shnum == 0 ||
        !holds_table(elf, header->e_shoff, header->e_shnum * sizeof(Elf64_Shdr)))
        return false;
    elf->headers = (const void *)(bytes + header->e_shoff);
    elf->n_sections = header->e_shnum;
    elf->sections = arena_alloc(arena, ObjectSection, elf->n_sections);
    for (size_t i = 0; i < elf->n_sections; i++)
        elf->sections[i] = (ObjectSection){arena_list(arena), arena_list(arena)};
    return true;
}

static bool is_table(const ElfReader *elf, const Elf64_Shdr *header, Elf64_Word type) {
    return header->sh_type == type && holds_table(elf, header->sh_offset, header->sh_size);
}

const ObjectFile *object_file_read(Arena *arena, const char *path) {
    ElfReader elf = {0};
    if (!open_elf(arena, path, &elf))
        return NULL;
    ObjectFile *object = arena_alloc(arena, ObjectFile, 1);
    *object = (ObjectFile){arena_table(arena, g_str_hash, g_str_equal),
                           arena_table(arena, g_str_hash, g_str_equal), arena_list(arena),
                           arena_list(arena)};
    for (size_t i = 0; i < elf.n_sections; i++)
        if (is_table(&elf, &elf.headers[i], SHT_SYMTAB))
            read_symbols(&elf, &elf.headers[i], object);
    for (size_t i = 0; i < elf.n_sections; i++)
        if (is_table(&elf, &elf.headers[i], SHT_RELA) && elf.headers[i].sh_info < elf.n_sections)
            read_relocations(&elf, &elf.headers[i]);
    return object;
}

static void reach(GPtrArray *reached, GHashTable *seen, ObjectSection *section) {
    if (section && g_hash_table_add(seen, section))
        g_ptr_array_add(reached, section);
}

const char *object_files_find_use(const GPtrArray *objects, const char *name, GHashTable *wanted) {
    const ObjectFile *first = g_ptr_array_index(objects, 0);
    g_autoptr(GPtrArray) reached = g_ptr_array_new();
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
    reach(reached, seen, g_hash_table_lookup(first->locals, name));
    reach(reached, seen, g_hash_table_lookup(first->globals, name));
    LIST_FOR_EACH (const ObjectSection, section, reached) {
        LIST_FOR_EACH (ObjectSection, next, section->sections)
            reach(reached, seen, next);
        LIST_FOR_EACH (const char, used, section->names) {
            if (g_hash_table_contains(wanted, used))
                return used;
            LIST_FOR_EACH (const ObjectFile, object, objects)
                reach(reached, seen, g_hash_table_lookup(object->globals, used));
        }
    }
    return NULL;
}
