/* The libFuzzer target of every parser: FUZZ_LANGUAGE says which. What a front end accepts also
 * goes through the optimizer and the back end, with their verifiers on. */
#include <stdio.h>
#include <stdlib.h>

#include "driver/compilation.h"
#include "driver/languages.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void check_diagnostics(const Diagnostics *diagnostics) {
    VEC_EACH(i, diagnostics->list) {
        const Diagnostic *diagnostic = diagnostics->list.items[i];
        if (diagnostic->kind == DIAG_INTERNAL || diagnostic->span.end < diagnostic->span.start) {
            fprintf(stderr, "%s\n", diagnostic->message);
            abort();
        }
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    TextFormat format;
    size_t length;
    g_autofree char *text = text_decode((const char *)data, size, &length, &format, NULL);
    if (text == NULL)
        return 0;

    CompileOptions options = compile_options_default();
    options.path = "fuzzed";
    options.text = text;
    options.language = language_by_id(getenv("FUZZ_LANGUAGE"));
    options.warnings = WARNINGS_ALL;
    options.front_end.keeps_index = true;
    options.opt.level = size % 3;
    options.opt.verifies = options.x86.verifies = true;
    g_autoptr(Compilation) compilation = compile(&options);
    check_diagnostics(&compilation->unit.diagnostics);
    if (options.language->format != NULL)
        g_free(options.language->format(text));
    return 0;
}
