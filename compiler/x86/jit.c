/* Links modules in memory and runs them. The image is written while nothing in it is executable,
 * and its code is made executable only once it can no longer be written.
 *
 * The C library is too far away for a 32-bit offset, so every symbol has a link: a jump through the
 * symbol's address, which follows it. */
#include <gio/gio.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/libc.h"
#include "x86/module.h"

typedef struct Link {
    uint8_t jump[8];
    const uint8_t *address;
} Link;

/* In the order of the image. Each starts on a page. */
typedef enum Region {
    REGION_CODE,
    REGION_CONSTANT,
    REGION_WRITABLE,
    REGION_COUNT
} Region;

static const Region regions[SECTION_UNWIND] = {
    [SECTION_NONE] = REGION_CODE, /* the links */
    [SECTION_TEXT] = REGION_CODE,      [SECTION_RODATA] = REGION_CONSTANT,
    [SECTION_RELRO] = REGION_CONSTANT, [SECTION_DATA] = REGION_WRITABLE,
    [SECTION_BSS] = REGION_WRITABLE,
};

typedef struct Loaded {
    const X86Module *x86;
    uint64_t offsets[SECTION_UNWIND];
} Loaded;

typedef struct Image {
    Loaded *modules;
    uint32_t count;
    uint8_t *memory;
    uint64_t region_starts[REGION_COUNT + 1];
    GHashTable *exports;
} Image;

#define FAIL(error, ...) (g_set_error((error), G_IO_ERROR, G_IO_ERROR_FAILED, __VA_ARGS__), false)

static void lay_out(Image *image) {
    uint64_t size = 0;
    for (Region region = 0; region < REGION_COUNT; region++) {
        for (Loaded *loaded = image->modules; loaded < image->modules + image->count; loaded++) {
            for (unsigned section = 0; section < SECTION_UNWIND; section++) {
                if (regions[section] != region)
                    continue;
                loaded->offsets[section] = size;
                size += section == SECTION_NONE ? sizeof(Link) * loaded->x86->symbols.count
                                                : loaded->x86->sections[section].size;
                size = align_up(size, CACHE_LINE);
            }
        }
        size = image->region_starts[region + 1] =
            align_up(size + 1, (uint64_t)sysconf(_SC_PAGESIZE));
    }
}

static bool map_memory(Image *image, GError **error) {
    int flags =
        MAP_PRIVATE | MAP_ANONYMOUS | (image->modules[0].x86->options.is_absolute ? MAP_32BIT : 0);
    uint64_t size = image->region_starts[REGION_COUNT];
    void *memory =
        size <= INT32_MAX ? mmap(NULL, size, PROT_READ | PROT_WRITE, flags, -1, 0) : MAP_FAILED;
    if (memory == MAP_FAILED)
        return FAIL(error, _("The program is too large to run in memory"));
    image->memory = memory;
    return true;
}

static Link *link_of(const Image *image, const Loaded *loaded, uint32_t symbol) {
    return (Link *)(image->memory + loaded->offsets[SECTION_NONE]) + symbol;
}

static bool define_symbols(Image *image, const Loaded *loaded, GError **error) {
    VEC_EACH(i, loaded->x86->symbols) {
        const MSymbol *symbol = &loaded->x86->symbols.items[i];
        Link *link = link_of(image, loaded, i);
        *link = (Link){{0xff, 0x25, 2, 0, 0, 0, 0x0f, 0x0b}};
        if (symbol->section == SECTION_NONE)
            continue;
        link->address = image->memory + loaded->offsets[symbol->section] + symbol->offset;
        const char *name = symbol_link_name(symbol);
        if (symbol_linkage(symbol) == IR_EXPORTED &&
            !g_hash_table_insert(image->exports, (char *)name, (void *)link->address))
            return FAIL(error, _("`%s` is defined more than once"), name);
    }
    return true;
}

static void *find_in_library(const char *name) {
    /* The shared library does not offer `atexit`: each executable has its own. */
    return strcmp(name, "atexit") == 0 ? (void *)atexit : libc_symbol(name);
}

static bool import_symbols(Image *image, const Loaded *loaded, GError **error) {
    VEC_EACH(i, loaded->x86->symbols) {
        const MSymbol *symbol = &loaded->x86->symbols.items[i];
        if (symbol->section != SECTION_NONE || !symbol->is_used)
            continue;
        const char *name = symbol_link_name(symbol);
        const void *address = g_hash_table_lookup(image->exports, name);
        address = address != NULL ? address : find_in_library(name);
        if (address == NULL)
            return FAIL(error, _("`%s` is used but defined nowhere"), name);
        link_of(image, loaded, i)->address = address;
    }
    return true;
}

static void apply(const Image *image, const Loaded *loaded, const Fixup *fixup, uint8_t *place) {
    const Link *link = link_of(image, loaded, fixup->symbol);
    uintptr_t value = (uintptr_t)link->address;
    if (fixup->kind == FIXUP_POINTER)
        value = (uintptr_t)&link->address;
    else if (fixup->kind == FIXUP_CALL &&
             value - (uintptr_t)image->memory >= image->region_starts[REGION_COUNT])
        value = (uintptr_t)link->jump;
    value += fixup->addend - (fixup->kind <= FIXUP_POINTER ? (uintptr_t)place : 0);
    memcpy(place, &value, fixup->kind == FIXUP_ABSOLUTE_64 ? 8 : 4);
}

static void load_sections(const Image *image, const Loaded *loaded) {
    for (unsigned kind = SECTION_TEXT; kind < SECTION_BSS; kind++) {
        const Section *section = &loaded->x86->sections[kind];
        uint8_t *start = image->memory + loaded->offsets[kind];
        if (section->size > 0)
            memcpy(start, section->bytes, section->size);
        VEC_EACH(i, section->fixups)
            apply(image, loaded, &section->fixups.items[i],
                  start + section->fixups.items[i].offset);
    }
}

static bool seal(const Image *image, GError **error) {
    const uint64_t *starts = image->region_starts;
    if (mprotect(image->memory, starts[REGION_CONSTANT], PROT_READ | PROT_EXEC) != 0 ||
        mprotect(image->memory + starts[REGION_CONSTANT],
                 starts[REGION_WRITABLE] - starts[REGION_CONSTANT], PROT_READ) != 0)
        return FAIL(error, _("This system does not let a program run from memory"));
    return true;
}

static bool link_image(Image *image, GError **error) {
    lay_out(image);
    if (!map_memory(image, error))
        return false;
    for (uint32_t i = 0; i < image->count; i++) {
        if (!define_symbols(image, &image->modules[i], error))
            return false;
    }
    for (uint32_t i = 0; i < image->count; i++) {
        if (!import_symbols(image, &image->modules[i], error))
            return false;
        load_sections(image, &image->modules[i]);
    }
    if (!g_hash_table_contains(image->exports, "main"))
        return FAIL(error, _("The program has no entry point"));
    return seal(image, error);
}

static bool can_run(const X86Module *x86, GError **error) {
    if (x86->abi->is_windows)
        return FAIL(error, _("Code for Windows cannot be run in memory"));
    if (x86->first_with_assembly != NULL)
        return FAIL(error,
                    _("`%s` has inline assembly, which cannot be run in memory; use `--run`"),
                    x86->first_with_assembly->symbol.name->text);
    return true;
}

bool x86_jit_run(X86Module *const *modules, uint32_t count, int argc, char **argv, int *status,
                 GError **error) {
    g_autofree Loaded *loaded = g_new0(Loaded, count);
    for (uint32_t i = 0; i < count; i++) {
        loaded[i].x86 = modules[i];
        if (!can_run(modules[i], error))
            return false;
    }
    g_autoptr(GHashTable) exports = g_hash_table_new(g_str_hash, g_str_equal);
    Image image = {loaded, count, .exports = exports};
    if (!link_image(&image, error)) {
        if (image.memory != NULL)
            munmap(image.memory, image.region_starts[REGION_COUNT]);
        return false;
    }
    /* The image stays, since the C library may keep its exit handlers and buffers. */
    int (*entry)(int, char **, char **) = g_hash_table_lookup(exports, "main");
    i18n_suspend();
    *status = entry(argc, argv, environ);
    fflush(NULL);
    return true;
}
