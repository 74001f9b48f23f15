#include <stdio.h>

#include "cli/options.h"

typedef struct HelpLine {
    const char *flags; /* NULL for a heading */
    const char *text;
} HelpLine;

static const HelpLine lines[] = {
    {NULL, N_("What to make")},
    {"-o FILE", N_("name the output; the default is `out`")},
    {"-S, -s", N_("stop at assembly")},
    {"-c", N_("stop at an object file")},
    {"--check, --check-header", N_("only look for errors")},
    {"--emit-ir", N_("also write the IR to a `.ir` file")},
    {"--run, --jit, --interpret", N_("run the program: built, in memory, or interpreted")},
    {NULL, N_("Input")},
    {"-x baa|c|sq|ir|yapl", N_("choose the language whatever the extension")},
    {"-e CODE", N_("run a snippet")},
    {"-I DIR", N_("look for included files in this folder too")},
    {"-D NAME[=VALUE]", N_("define a macro")},
    {"-l NAME, -L DIR", N_("link with a library")},
    {NULL, N_("Generated code")},
    {"-O0, -O1, -O2", N_("the optimization level; the default is `-O1`")},
    {"-funroll-loops", N_("unroll short counted loops")},
    {"-fruntime-checks[=LIST]", N_("check at run time: `bounds`, `null`, `div-zero`, `shift`")},
    {"--target=TARGET", N_("`x86_64-linux` or `x86_64-windows`")},
    {"--debug-info", N_("include source lines for a debugger")},
    {"--asm-comments", N_("comment the assembly")},
    {"--asm-syntax=att|intel", N_("the syntax of the assembly")},
    {"-fPIC, -fPIE, -fno-pie", N_("position independence")},
    {"-mcmodel=small", N_("the code model")},
    {"-fstack-protector[-all]", N_("guard stack frames with a canary")},
    {"--startup=custom", N_("enter through the compiler's own start symbol")},
    {NULL, N_("Diagnostics")},
    {"-Wall, -Werror", N_("give all warnings; treat them as errors")},
    {"-WNAME, -Wno-NAME", N_("switch one of the warnings below on or off")},
    {"-Wcolor, -Wno-color", N_("colour the diagnostics, or do not")},
    {"--diagnostics=json", N_("write the diagnostics as JSON")},
    {"--explain CODE", N_("explain a code such as `B1000`")},
    {"--language=ar|en", N_("the language of messages")},
    {NULL, N_("Looking inside")},
    {"--dump-tokens, --dump-ast", N_("print the tokens, or the syntax tree")},
    {"--dump-ir, --dump-ir-opt", N_("print the IR before, or after, optimization")},
    {"--list-steps", N_("list the steps and how much each changed")},
    {"--dump-passes", N_("print every change with its reason")},
    {"--dump-regalloc", N_("print the register allocation")},
    {"--stop-after=N", N_("use the IR as it is after this step")},
    {"--disable-pass=NAME", N_("switch a pass off")},
    {"--registers=N", N_("allocate only this many registers")},
    {"--ir-names=ar|en", N_("the language of the IR")},
    {"--verify-ir, --verify-ssa", N_("check the IR after every step")},
    {"--verify, --verify-gate", N_("both checks")},
    {NULL, N_("Building")},
    {"--incremental", N_("reuse the objects of unchanged sources")},
    {"--cache-dir DIR", N_("keep them here instead of `.baa_build/cache`")},
    {"--emit-build-manifest FILE", N_("list each source's dependencies as JSON")},
    {"-v, --time-phases", N_("show the commands that are run; show where the time goes")},
    {"--version, -h, --help", N_("show the version; show this help")},
    {"update", N_("say how to update the compiler")},
};

void options_print_help(void) {
    puts(_("Usage: baa [OPTION...] FILE... [-- ARGUMENT...]"));
    puts(_("Compiles Baa, C, mini-Rust, YAPL and IR files, and links them into one program."));
    for (size_t i = 0; i < G_N_ELEMENTS(lines); i++) {
        if (lines[i].flags == NULL)
            printf("\n%s:\n", _(lines[i].text));
        else
            printf("  %-28s%s\n", lines[i].flags, _(lines[i].text));
    }
    printf("\n%s:\n", _("Warnings"));
    for (DiagnosticKind kind = 0; kind < DIAG_KIND_COUNT; kind++) {
        if (diag_info(kind)->flag != NULL)
            printf("  %-28s%s\n", diag_info(kind)->flag, diag_info(kind)->code);
    }
}
