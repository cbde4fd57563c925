#include "harness/run/program_map.h"

#include <elf.h>
#include <string.h>

typedef struct {
    const char *bytes;
    size_t size;
    const Elf64_Ehdr *header;
} Elf;

/* NULL unless all of it lies in the file. */
static const void *part(const Elf *elf, guint64 offset, guint64 size) {
    return offset <= elf->size && size <= elf->size - offset ? elf->bytes + offset : NULL;
}

static const Elf64_Shdr *section(const Elf *elf, size_t index) {
    const Elf64_Shdr *header =
        index < elf->header->e_shnum
            ? part(elf, elf->header->e_shoff + index * sizeof *header, sizeof *header)
            : NULL;
    return header && part(elf, header->sh_offset, header->sh_size) ? header : NULL;
}

/* The length of the instruction at `code` if it is a direct call that goes `distance` from its own
 * address, and otherwise 0. */
static size_t call_length(Elf64_Half machine, const char *code, size_t room, guint64 distance) {
    enum { X86_CALL = 0xe8, X86_LENGTH = 5, ARM_BL = 0x25, ARM_OFFSET_BITS = 26, ARM_LENGTH = 4 };
    guint32 word = 0;
    if (machine == EM_X86_64 && room >= X86_LENGTH && (guchar)*code == X86_CALL) {
        memcpy(&word, code + 1, sizeof word);
        return word == (guint32)(distance - X86_LENGTH) ? X86_LENGTH : 0;
    }
    if (machine != EM_AARCH64 || room < ARM_LENGTH || distance % ARM_LENGTH)
        return 0;
    memcpy(&word, code, sizeof word);
    const guint64 offset = distance / ARM_LENGTH % (1U << ARM_OFFSET_BITS);
    return word == ((guint64)ARM_BL << ARM_OFFSET_BITS | offset) ? ARM_LENGTH : 0;
}

static void find_blocks(const Elf *elf, const Elf64_Sym *symbol, guint64 origin, GArray *blocks) {
    const Elf64_Shdr *text = section(elf, symbol->st_shndx);
    const char *code =
        text ? part(elf, text->sh_offset + (symbol->st_value - text->sh_addr), symbol->st_size)
             : NULL;
    for (size_t at = 0; code && origin && at < symbol->st_size; at++) {
        const guint64 address = symbol->st_value + at;
        const guint64 after = address + call_length(elf->header->e_machine, code + at,
                                                    symbol->st_size - at, origin - address);
        if (after != address)
            g_array_append_val(blocks, after);
    }
}

static const char *name_of(const Elf *elf, const Elf64_Shdr *names, const Elf64_Sym *symbol) {
    const char *table = elf->bytes + names->sh_offset;
    return symbol->st_name < names->sh_size && table[names->sh_size - 1] == '\0'
               ? table + symbol->st_name
               : "";
}

static void read_symbols(Arena *arena, const Elf *elf, const Elf64_Shdr *table, ProgramMap *map) {
    const Elf64_Shdr *names = section(elf, table->sh_link);
    const Elf64_Sym *symbols = part(elf, table->sh_offset, table->sh_size);
    const size_t count = names ? table->sh_size / sizeof *symbols : 0;
    for (size_t i = 0; i < count; i++)
        if (g_str_equal(name_of(elf, names, &symbols[i]), "__sanitizer_cov_trace_pc"))
            map->origin = symbols[i].st_value;
    for (const Elf64_Sym *symbol = symbols; symbol < symbols + count; symbol++) {
        const char *name = name_of(elf, names, symbol);
        const bool exported = ELF64_ST_BIND(symbol->st_info) == STB_GLOBAL;
        if (ELF64_ST_TYPE(symbol->st_info) != STT_FUNC)
            continue;
        name = arena_printf(arena, "%.*s", (int)strcspn(name, "@"), name); /* less its version */
        if (symbol->st_shndx == SHN_UNDEF) {
            g_ptr_array_add(map->imports, (char *)name);
            continue;
        }
        const ProgramFunction function = {name, arena_array(arena, sizeof(guint64)), exported};
        find_blocks(elf, symbol, map->origin, function.blocks);
        g_array_append_val(map->functions, function);
    }
}

ProgramMap program_map_read(Arena *arena, const char *path) {
    ProgramMap map = {0, arena_array(arena, sizeof(ProgramFunction)), arena_list(arena)};
    g_autoptr(GMappedFile) file = g_mapped_file_new(path, FALSE, NULL);
    if (!file)
        return map;
    Elf elf = {g_mapped_file_get_contents(file), g_mapped_file_get_length(file), NULL};
    elf.header = part(&elf, 0, sizeof *elf.header);
    if (!elf.header || memcmp(elf.header->e_ident, ELFMAG, SELFMAG) != 0)
        return map;
    for (size_t i = 0; i < elf.header->e_shnum; i++) {
        const Elf64_Shdr *table = section(&elf, i);
        if (table && table->sh_type == SHT_SYMTAB)
            read_symbols(arena, &elf, table, &map);
    }
    return map;
}
