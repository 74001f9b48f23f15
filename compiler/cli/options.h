/* The command line of `baa`. */
#pragma once

#include "driver/toolchain.h"

typedef enum Status {
    STATUS_OK,
    STATUS_SOURCE, /* an error in the source, or unreadable input */
    STATUS_USAGE,
    STATUS_UNSUPPORTED,
    STATUS_TOOLCHAIN, /* the assembler, the linker or the output */
    STATUS_INTERNAL,
} Status;

typedef enum Mode {
    MODE_LINK,
    MODE_OBJECT,
    MODE_ASSEMBLY,
    MODE_CHECK,
    MODE_CHECK_HEADER,
    MODE_DUMP, /* nothing is written */
    MODE_RUN,
    MODE_JIT,
    MODE_INTERPRET,
    MODE_HELP,
    MODE_VERSION,
    MODE_EXPLAIN,
    MODE_UPDATE,
    MODE_PROFILE_JOB,
} Mode;

typedef enum Dump {
    DUMP_TOKENS = 1 << 0,
    DUMP_TREE = 1 << 1,
    DUMP_IR = 1 << 2,
    DUMP_OPTIMIZED_IR = 1 << 3,
    DUMP_STEPS = 1 << 4,
    DUMP_PASSES = 1 << 5,
    DUMP_REGISTERS = 1 << 6,
} Dump;

typedef struct Options {
    Mode mode;
    unsigned dumps;
    CompileOptions compile; /* all but the path */
    Toolchain toolchain;
    GPtrArray *sources; /* these five end in NULL and borrow their strings */
    GPtrArray *link_arguments;
    GPtrArray *include_dirs;
    GPtrArray *defines;
    GPtrArray *disabled_passes;
    GStringChunk *strings;
    char **program_arguments; /* what follows `--`; ends in NULL */
    const char *output;
    const char *subject; /* of --explain or --profile-job */
    const char *cache_dir;
    const char *manifest;
    bool emits_ir;
    bool is_incremental;
    bool is_json;
    bool is_verbose;
    bool times_phases;
    bool has_colour;
    bool needs_ssa;
} Options;

/* Also sets the language. Whatever is wrong has been printed. */
Status options_parse(Options *options, int argc, char **argv);
void options_clear(Options *options);
void options_print_help(void);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Options, options_clear)
