/* A module as a relocatable ELF object. A SectionKind is also its section's index, and the index of
 * the symbol that stands for the section. */
#include <elf.h>

#include "x86/module.h"

enum {
    STACK_NOTE = SECTION_COUNT,
    SYMBOL_TABLE_INDEX,
    STRING_TABLE_INDEX,
    FIRST_RELOCATIONS
};

static const struct {
    const char *name; /* after ".rela", for its relocations */
    uint32_t type;
    uint32_t flags;
    uint32_t alignment;
} kinds[FIRST_RELOCATIONS] = {
    [SECTION_TEXT] = {".rela.text", SHT_PROGBITS, SHF_ALLOC | SHF_EXECINSTR, CACHE_LINE},
    [SECTION_DATA] = {".rela.data", SHT_PROGBITS, SHF_ALLOC | SHF_WRITE, 16},
    [SECTION_RODATA] = {".rela.rodata", SHT_PROGBITS, SHF_ALLOC, 16},
    [SECTION_RELRO] = {".rela.data.rel.ro", SHT_PROGBITS, SHF_ALLOC | SHF_WRITE, 16},
    [SECTION_BSS] = {".rela.bss", SHT_NOBITS, SHF_ALLOC | SHF_WRITE, 16},
    [SECTION_UNWIND] = {".rela.eh_frame", SHT_PROGBITS, SHF_ALLOC, 8},
    [STACK_NOTE] = {".rela.note.GNU-stack", SHT_PROGBITS, 0, 1},
    [SYMBOL_TABLE_INDEX] = {".rela.symtab", SHT_SYMTAB, 0, 8},
    [STRING_TABLE_INDEX] = {".rela.strtab", SHT_STRTAB, 0, 1},
};

#define RELOCATION_PREFIX_LENGTH (sizeof(".rela") - 1)

typedef struct ElfWriter {
    const X86Module *x86;
    Section file;
    Section strings; /* the names of sections and of symbols */
    Section symbols;
    uint32_t *symbol_indices;
    Elf64_Shdr headers[FIRST_RELOCATIONS + SECTION_COUNT];
    uint32_t header_count;
} ElfWriter;

static uint64_t append(Section *section, const void *bytes, uint64_t size) {
    uint8_t *to = section_extend(section, size);
    if (size > 0)
        memcpy(to, bytes, size);
    return section->size - size;
}

static uint32_t add_string(ElfWriter *writer, const char *text) {
    return append(&writer->strings, text, strlen(text) + 1);
}

static uint32_t add_symbol(ElfWriter *writer, Elf64_Sym symbol) {
    return append(&writer->symbols, &symbol, sizeof(symbol)) / sizeof(symbol);
}

static void add_named_symbols(ElfWriter *writer, unsigned binding) {
    VEC_EACH(i, writer->x86->symbols) {
        const MSymbol *symbol = &writer->x86->symbols.items[i];
        bool is_defined = symbol->section != SECTION_NONE;
        bool is_local = is_defined && symbol_linkage(symbol) == IR_INTERNAL;
        const char *name = symbol_link_name(symbol);
        if (name == NULL || is_local != (binding == STB_LOCAL) || (!is_defined && !symbol->is_used))
            continue;
        unsigned type = !is_defined                  ? STT_NOTYPE
                        : symbol_is_function(symbol) ? STT_FUNC
                                                     : STT_OBJECT;
        writer->symbol_indices[i] = add_symbol(
            writer, (Elf64_Sym){add_string(writer, name), ELF64_ST_INFO(binding, type), STV_DEFAULT,
                                symbol->section, symbol->offset, symbol->size});
    }
}

static void add_symbols(ElfWriter *writer) {
    add_symbol(writer, (Elf64_Sym){0});
    for (unsigned section = SECTION_TEXT; section < SECTION_COUNT; section++)
        add_symbol(writer, (Elf64_Sym){.st_info = ELF64_ST_INFO(STB_LOCAL, STT_SECTION),
                                       .st_shndx = section});
    add_named_symbols(writer, STB_LOCAL);
    Elf64_Shdr *header = &writer->headers[SYMBOL_TABLE_INDEX];
    header->sh_link = STRING_TABLE_INDEX;
    header->sh_info = writer->symbols.size / sizeof(Elf64_Sym);
    header->sh_entsize = sizeof(Elf64_Sym);
    add_named_symbols(writer, STB_GLOBAL);
}

static void add_content(ElfWriter *writer, unsigned index, const Section *content) {
    Elf64_Shdr *header = &writer->headers[index];
    section_align(&writer->file, header->sh_addralign);
    header->sh_offset =
        append(&writer->file, content->bytes, index == SECTION_BSS ? 0 : content->size);
    header->sh_size = content->size;
}

static Elf64_Rela relocation_for(const ElfWriter *writer, SectionKind section, const Fixup *fixup) {
    static const uint32_t types[] = {R_X86_64_PC32, R_X86_64_PLT32, R_X86_64_REX_GOTPCRELX,
                                     R_X86_64_32S, R_X86_64_64};
    const MSymbol *symbol = &writer->x86->symbols.items[fixup->symbol];
    uint32_t index = writer->symbol_indices[fixup->symbol];
    /* Jump tables and unwind data mean this very code, even if its symbol is overridden. */
    bool is_private = symbol->section != SECTION_NONE && symbol_linkage(symbol) == IR_INTERNAL &&
                      fixup->kind != FIXUP_POINTER;
    if (is_private || (section != SECTION_TEXT && fixup->kind == FIXUP_RELATIVE))
        return (Elf64_Rela){fixup->offset, ELF64_R_INFO(symbol->section, types[fixup->kind]),
                            fixup->addend + (int64_t)symbol->offset};
    return (Elf64_Rela){fixup->offset, ELF64_R_INFO(index, types[fixup->kind]), fixup->addend};
}

static void add_relocations(ElfWriter *writer, SectionKind kind) {
    const Section *section = &writer->x86->sections[kind];
    section_align(&writer->file, 8);
    uint64_t start = writer->file.size;
    VEC_EACH(i, section->fixups) {
        const Fixup *fixup = &section->fixups.items[i];
        if (kind == SECTION_TEXT && module_is_resolved(writer->x86, fixup))
            continue;
        Elf64_Rela relocation = relocation_for(writer, kind, fixup);
        append(&writer->file, &relocation, sizeof(relocation));
    }
    if (writer->file.size == start)
        return;
    writer->headers[writer->header_count++] = (Elf64_Shdr){
        .sh_name = writer->headers[kind].sh_name - RELOCATION_PREFIX_LENGTH,
        .sh_type = SHT_RELA,
        .sh_flags = SHF_INFO_LINK,
        .sh_offset = start,
        .sh_size = writer->file.size - start,
        .sh_link = SYMBOL_TABLE_INDEX,
        .sh_info = kind,
        .sh_addralign = 8,
        .sh_entsize = sizeof(Elf64_Rela),
    };
}

static void add_headers(ElfWriter *writer) {
    section_align(&writer->file, 8);
    Elf64_Ehdr header = {
        .e_ident = {ELFMAG0, ELFMAG1, ELFMAG2, ELFMAG3, ELFCLASS64, ELFDATA2LSB, EV_CURRENT},
        .e_type = ET_REL,
        .e_machine = EM_X86_64,
        .e_version = EV_CURRENT,
        .e_shoff =
            append(&writer->file, writer->headers, sizeof(Elf64_Shdr) * writer->header_count),
        .e_ehsize = sizeof(Elf64_Ehdr),
        .e_shentsize = sizeof(Elf64_Shdr),
        .e_shnum = writer->header_count,
        .e_shstrndx = STRING_TABLE_INDEX,
    };
    memcpy(writer->file.bytes, &header, sizeof(header));
}

GBytes *x86_write_object(X86Module *x86) {
    g_autofree uint32_t *symbol_indices = g_new0(uint32_t, x86->symbols.count);
    ElfWriter writer = {x86, .symbol_indices = symbol_indices, .header_count = FIRST_RELOCATIONS};
    section_extend(&writer.file, sizeof(Elf64_Ehdr));
    add_string(&writer, "");
    for (unsigned i = SECTION_TEXT; i < FIRST_RELOCATIONS; i++)
        writer.headers[i] =
            (Elf64_Shdr){add_string(&writer, kinds[i].name) + RELOCATION_PREFIX_LENGTH,
                         kinds[i].type, kinds[i].flags, .sh_addralign = kinds[i].alignment};
    add_symbols(&writer);
    for (unsigned i = SECTION_TEXT; i < SECTION_COUNT; i++) {
        add_content(&writer, i, &x86->sections[i]);
        add_relocations(&writer, (SectionKind)i);
    }
    add_content(&writer, STACK_NOTE, &(Section){0});
    add_content(&writer, SYMBOL_TABLE_INDEX, &writer.symbols);
    add_content(&writer, STRING_TABLE_INDEX, &writer.strings);
    add_headers(&writer);
    g_free(writer.symbols.bytes);
    g_free(writer.strings.bytes);
    return g_bytes_new_take(writer.file.bytes, writer.file.size);
}
