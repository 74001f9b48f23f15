/* The system assembler and linker. They are run without a shell, and an output file appears only
 * when it is complete. */
#pragma once

#include "driver/compilation.h"

#define TOOLCHAIN_ERROR (toolchain_error_quark())
GQuark toolchain_error_quark(void);

typedef enum ToolchainError {
    TOOLCHAIN_ERROR_MISSING, /* the message names the program and its package */
    TOOLCHAIN_ERROR_FAILED,
} ToolchainError;

typedef struct Toolchain {
    Target target;
    bool is_absolute; /* -fno-pie */
    bool has_debug_info;
    bool has_custom_startup;
    const char *const *link_arguments; /* objects, archives, -l and -L; ends in NULL; or NULL */
    GString *log;                      /* gets each command that is run; or NULL */
} Toolchain;

/* Writes the object of a compilation that reached STAGE_GENERATED. */
bool toolchain_write_object(const Toolchain *toolchain, const Compilation *compilation,
                            const char *path, GError **error);
/* `objects` ends in NULL. */
bool toolchain_link_objects(const Toolchain *toolchain, const char *const *objects,
                            const char *output, GError **error);
/* Both of the above, through a temporary folder. */
bool toolchain_link(const Toolchain *toolchain, Compilation *const *compilations, uint32_t count,
                    const char *output, GError **error);
/* The command that starts an executable, to which arguments may be added: the executable itself,
 * or Wine before it. NULL if Wine is missing. */
GPtrArray *toolchain_run_command(Target target, const char *executable, GError **error);
