/* GOption cannot read a C compiler's flags (-O2, -Wall, -fPIC, -Idir), so they are read here. */
#include "cli/options.h"

#include <stdio.h>
#include <unistd.h>

#include "base/spelling.h"
#include "cli/report.h"
#include "driver/languages.h"

typedef enum Action {
    SET_MODE,
    ADD_DUMP,
    SET_TRUE, /* `number` is the offset of a bool */
    SET_FALSE,
    SET_STRING, /* of a string */
    SET_PROTECTOR,
    CALL,
} Action;

typedef enum Value {
    NO_VALUE,
    LONG_VALUE,  /* --name=VALUE or --name VALUE */
    SHORT_VALUE, /* -nVALUE or -n VALUE */
    JOINED,      /* the rest of the word, which may be empty */
} Value;

typedef struct Flag {
    const char *name;
    Value value;
    Action action;
    size_t number;
    Status (*call)(Options *options, const char *flag, const char *value);
} Flag;

static Status bad_value(const char *flag, const char *value, const char *choices) {
    return report_failure(STATUS_USAGE, _("`%s` does not take `%s`; it takes %s"), flag, value,
                          choices);
}

/* The index of `value` among words joined by "|", or -1 after saying so. */
static int choose(const char *flag, const char *value, const char *choices) {
    g_auto(GStrv) words = g_strsplit(choices, "|", -1);
    for (int i = 0; words[i] != NULL; i++) {
        if (strcmp(words[i], value) == 0)
            return i;
    }
    bad_value(flag, value, choices);
    return -1;
}

static Status set_choice(Options *options, const char *flag, const char *value) {
    int choice;
    if (strcmp(flag, "--ir-names") == 0)
        options->compile.ir_names = (IrNames)(choice = choose(flag, value, "ar|en"));
    else if (strcmp(flag, "--asm-syntax") == 0)
        options->compile.x86.syntax = (AsmSyntax)(choice = choose(flag, value, "att|intel"));
    else if (strcmp(flag, "--diagnostics") == 0)
        options->is_json = (choice = choose(flag, value, "text|json")) == 1;
    else if (strcmp(flag, "--startup") == 0)
        options->compile.x86.has_custom_startup =
            (choice = choose(flag, value, "default|custom")) == 1;
    else if (strcmp(flag, "-O") == 0)
        options->compile.opt.level =
            (unsigned)(choice = *value == '\0' ? 1 : choose(flag, value, "0|1|2"));
    else
        choice = choose(flag, value, "ar|en");
    return choice < 0 ? STATUS_USAGE : STATUS_OK;
}

static Status set_target(Options *options, const char *flag, const char *value) {
    if (target_from_name(value, &options->compile.front_end.target))
        return STATUS_OK;
    return report_failure(STATUS_UNSUPPORTED,
                          _("the target `%s` is not supported; there are `%s` and `%s`"), value,
                          target_name(TARGET_LINUX), target_name(TARGET_WINDOWS));
}

static Status set_code_model(Options *options, const char *flag, const char *value) {
    if (strcmp(value, "small") == 0)
        return STATUS_OK;
    return report_failure(STATUS_UNSUPPORTED,
                          _("the code model `%s` is not supported; there is only `small`"), value);
}

static Status set_position(Options *options, const char *flag, const char *value) {
    options->compile.x86.is_shared = g_ascii_strcasecmp(flag, "-fPIC") == 0;
    options->compile.x86.is_absolute = g_str_has_prefix(flag, "-fno-");
    return STATUS_OK;
}

static Status set_number(Options *options, const char *flag, const char *value) {
    bool is_step = strcmp(flag, "--stop-after") == 0;
    guint64 low = is_step ? 0 : X86_MIN_REGISTERS, number;
    if (!g_ascii_string_to_unsigned(value, 10, low, is_step ? INT32_MAX : 16, &number, NULL)) {
        g_autofree char *range = g_strdup_printf("%d-16", X86_MIN_REGISTERS);
        return bad_value(flag, value, is_step ? _("the number of a step") : range);
    }
    if (is_step)
        options->compile.opt.stop_after = (uint32_t)number;
    else
        options->compile.x86.registers = MIN((unsigned)number, X86_MAX_REGISTERS);
    return STATUS_OK;
}

static Status set_verifier(Options *options, const char *flag, const char *value) {
    options->compile.opt.verifies = options->compile.x86.verifies = true;
    options->needs_ssa |= strcmp(flag, "--verify-ir") != 0;
    return STATUS_OK;
}

static Status set_checks(Options *options, const char *flag, const char *value) {
    static const struct {
        const char *name;
        unsigned checks;
    } names[] = {{"all", CHECK_ALL},       {"none", 0},
                 {"bounds", CHECK_BOUNDS}, {"null", CHECK_NULL},
                 {"shift", CHECK_SHIFT},   {"div-zero", CHECK_DIVISION},
                 {"div0", CHECK_DIVISION}, {"div", CHECK_DIVISION}};
    const char *choices = "all, none, bounds, null, div-zero, shift";
    unsigned *checks = &options->compile.front_end.runtime_checks;
    *checks = strcmp(flag, "-fruntime-checks") == 0 ? CHECK_ALL : 0;
    if (value == NULL)
        return STATUS_OK;
    g_auto(GStrv) words = g_strsplit_set(value, ",+", -1);
    for (char **word = words; *word != NULL; word++) {
        size_t i = 0;
        while (i < G_N_ELEMENTS(names) && strcmp(names[i].name, *word) != 0)
            i++;
        if (i == G_N_ELEMENTS(names))
            return bad_value(flag, *word, choices);
        *checks = names[i].checks == 0 ? 0 : *checks | names[i].checks;
    }
    return *value == '\0' ? bad_value(flag, value, choices) : STATUS_OK;
}

static Status set_warning(Options *options, const char *flag, const char *value) {
    bool is_on = !g_str_has_prefix(value, "no-");
    const char *name = is_on ? value : value + 3;
    WarningSet set = strcmp(name, "all") == 0 ? WARNINGS_ALL : 0;
    for (DiagnosticKind kind = 0; kind < DIAG_KIND_COUNT; kind++) {
        if (g_strcmp0(diag_info(kind)->flag, name) == 0)
            set = WARNING_BIT(kind);
    }
    if (set == 0)
        return report_failure(STATUS_USAGE, _("there is no warning `%s`; see `baa --help`"), name);
    options->compile.warnings =
        is_on ? options->compile.warnings | set : options->compile.warnings & ~set;
    return STATUS_OK;
}

static Status disable_pass(Options *options, const char *flag, const char *value) {
    g_auto(GStrv) names = g_strsplit(value, ",", -1);
    for (char **name = names; *name != NULL; name++) {
        g_autoptr(GString) choices = g_string_new(NULL);
        const StepInfo *pass;
        for (uint32_t i = 0; (pass = opt_pass_at(i)) != NULL; i++) {
            if (strcmp(pass->name, *name) == 0 || strcmp(pass->arabic_name, *name) == 0)
                break;
            if (!pass->is_required)
                g_string_append_printf(choices, "%s%s", choices->len > 0 ? ", " : "", pass->name);
        }
        if (pass == NULL)
            return bad_value(flag, *name, choices->str);
        if (pass->is_required)
            return report_failure(STATUS_USAGE, _("the pass `%s` cannot be switched off"), *name);
        g_ptr_array_add(options->disabled_passes, (char *)pass->name);
    }
    return STATUS_OK;
}

static Status set_language(Options *options, const char *flag, const char *value) {
    options->compile.language = language_by_id(value);
    if (options->compile.language != NULL)
        return STATUS_OK;
    g_autoptr(GString) choices = g_string_new(NULL);
    for (uint32_t i = 0; language_at(i) != NULL; i++)
        g_string_append_printf(choices, "%s%s", i > 0 ? "|" : "", language_at(i)->id);
    return bad_value(flag, value, choices->str);
}

static Status add_to_list(Options *options, const char *flag, const char *value) {
    if (flag[1] == 'I' || flag[1] == 'D') {
        g_ptr_array_add(flag[1] == 'I' ? options->include_dirs : options->defines, (char *)value);
        return STATUS_OK;
    }
    g_autofree char *joined = g_strconcat(flag, value, NULL);
    g_ptr_array_add(options->link_arguments, g_string_chunk_insert(options->strings, joined));
    return STATUS_OK;
}

#define FIELD(member) offsetof(Options, member)

/* A whole word is looked for first, then a prefix in this order. */
static const Flag flags[] = {
    {"-c", NO_VALUE, SET_MODE, MODE_OBJECT},
    {"-S", NO_VALUE, SET_MODE, MODE_ASSEMBLY},
    {"-s", NO_VALUE, SET_MODE, MODE_ASSEMBLY},
    {"--check", NO_VALUE, SET_MODE, MODE_CHECK},
    {"--check-header", NO_VALUE, SET_MODE, MODE_CHECK_HEADER},
    {"--run", NO_VALUE, SET_MODE, MODE_RUN},
    {"--jit", NO_VALUE, SET_MODE, MODE_JIT},
    {"--interpret", NO_VALUE, SET_MODE, MODE_INTERPRET},
    {"-h", NO_VALUE, SET_MODE, MODE_HELP},
    {"--help", NO_VALUE, SET_MODE, MODE_HELP},
    {"--version", NO_VALUE, SET_MODE, MODE_VERSION},
    {"--explain", LONG_VALUE, SET_MODE, MODE_EXPLAIN},
    {"--profile-job", LONG_VALUE, SET_MODE, MODE_PROFILE_JOB},
    {"--dump-tokens", NO_VALUE, ADD_DUMP, DUMP_TOKENS},
    {"--dump-ast", NO_VALUE, ADD_DUMP, DUMP_TREE},
    {"--dump-ir", NO_VALUE, ADD_DUMP, DUMP_IR},
    {"--dump-ir-opt", NO_VALUE, ADD_DUMP, DUMP_OPTIMIZED_IR},
    {"--list-steps", NO_VALUE, ADD_DUMP, DUMP_STEPS},
    {"--dump-passes", NO_VALUE, ADD_DUMP, DUMP_PASSES},
    {"--dump-regalloc", NO_VALUE, ADD_DUMP, DUMP_REGISTERS},
    {"--emit-ir", NO_VALUE, SET_TRUE, FIELD(emits_ir)},
    {"--incremental", NO_VALUE, SET_TRUE, FIELD(is_incremental)},
    {"-v", NO_VALUE, SET_TRUE, FIELD(is_verbose)},
    {"--time-phases", NO_VALUE, SET_TRUE, FIELD(times_phases)},
    {"-Wcolor", NO_VALUE, SET_TRUE, FIELD(has_colour)},
    {"-Wno-color", NO_VALUE, SET_FALSE, FIELD(has_colour)},
    {"-Werror", NO_VALUE, SET_TRUE, FIELD(compile.warnings_are_errors)},
    {"-Wno-error", NO_VALUE, SET_FALSE, FIELD(compile.warnings_are_errors)},
    {"-funroll-loops", NO_VALUE, SET_TRUE, FIELD(compile.opt.unrolls_loops)},
    {"--debug-info", NO_VALUE, SET_TRUE, FIELD(compile.x86.has_debug_info)},
    {"-g", NO_VALUE, SET_TRUE, FIELD(compile.x86.has_debug_info)},
    {"--asm-comments", NO_VALUE, SET_TRUE, FIELD(compile.x86.has_comments)},
    {"-fstack-protector", NO_VALUE, SET_PROTECTOR, STACK_PROTECTOR_ARRAYS},
    {"-fstack-protector-all", NO_VALUE, SET_PROTECTOR, STACK_PROTECTOR_ALL},
    {"-fno-stack-protector", NO_VALUE, SET_PROTECTOR, STACK_PROTECTOR_NONE},
    {"-fPIC", NO_VALUE, CALL, 0, set_position},
    {"-fpic", NO_VALUE, CALL, 0, set_position},
    {"-fPIE", NO_VALUE, CALL, 0, set_position},
    {"-fpie", NO_VALUE, CALL, 0, set_position},
    {"-fno-pic", NO_VALUE, CALL, 0, set_position},
    {"-fno-pie", NO_VALUE, CALL, 0, set_position},
    {"--verify", NO_VALUE, CALL, 0, set_verifier},
    {"--verify-ir", NO_VALUE, CALL, 0, set_verifier},
    {"--verify-ssa", NO_VALUE, CALL, 0, set_verifier},
    {"--verify-gate", NO_VALUE, CALL, 0, set_verifier},
    {"-fruntime-checks", NO_VALUE, CALL, 0, set_checks},
    {"-fno-runtime-checks", NO_VALUE, CALL, 0, set_checks},
    {"-fruntime-checks=", JOINED, CALL, 0, set_checks},
    {"--cache-dir", LONG_VALUE, SET_STRING, FIELD(cache_dir)},
    {"--emit-build-manifest", LONG_VALUE, SET_STRING, FIELD(manifest)},
    {"--target", LONG_VALUE, CALL, 0, set_target},
    {"-mcmodel", LONG_VALUE, CALL, 0, set_code_model},
    {"--stop-after", LONG_VALUE, CALL, 0, set_number},
    {"--registers", LONG_VALUE, CALL, 0, set_number},
    {"--disable-pass", LONG_VALUE, CALL, 0, disable_pass},
    {"--ir-names", LONG_VALUE, CALL, 0, set_choice},
    {"--asm-syntax", LONG_VALUE, CALL, 0, set_choice},
    {"--diagnostics", LONG_VALUE, CALL, 0, set_choice},
    {"--startup", LONG_VALUE, CALL, 0, set_choice},
    {"--language", LONG_VALUE, CALL, 0, set_choice},
    {"-o", SHORT_VALUE, SET_STRING, FIELD(output)},
    {"-e", SHORT_VALUE, SET_STRING, FIELD(compile.text)},
    {"-x", SHORT_VALUE, CALL, 0, set_language},
    {"-I", SHORT_VALUE, CALL, 0, add_to_list},
    {"-D", SHORT_VALUE, CALL, 0, add_to_list},
    {"-l", SHORT_VALUE, CALL, 0, add_to_list},
    {"-L", SHORT_VALUE, CALL, 0, add_to_list},
    {"-O", JOINED, CALL, 0, set_choice},
    {"-W", JOINED, CALL, 0, set_warning},
};

/* `value` is what is joined to the flag's name, or NULL. */
static const Flag *find_flag(const char *word, const char **value) {
    *value = NULL;
    for (size_t i = 0; i < G_N_ELEMENTS(flags); i++) {
        if (flags[i].value != JOINED && strcmp(flags[i].name, word) == 0)
            return &flags[i];
    }
    for (size_t i = 0; i < G_N_ELEMENTS(flags); i++) {
        if (flags[i].value == NO_VALUE || !g_str_has_prefix(word, flags[i].name))
            continue;
        *value = word + strlen(flags[i].name);
        if (flags[i].value != LONG_VALUE || *(*value)++ == '=')
            return &flags[i];
    }
    return NULL;
}

static Status unknown_flag(const char *word) {
    g_autofree char *valid = g_utf8_make_valid(word, (gssize)strcspn(word, "="));
    Suggestion suggestion = {.wanted = valid};
    for (size_t i = 0; i < G_N_ELEMENTS(flags); i++)
        suggestion_offer(&suggestion, flags[i].name);
    if (suggestion.best != NULL && strlen(valid) > 4)
        return report_failure(STATUS_USAGE, _("there is no option `%s`; did you mean `%s`?"), word,
                              suggestion.best);
    return report_failure(STATUS_USAGE, _("there is no option `%s`; see `baa --help`"), word);
}

static Status set_mode(Options *options, Mode mode, const char *flag) {
    bool runs = mode >= MODE_RUN && mode <= MODE_INTERPRET;
    bool ran = options->mode >= MODE_RUN && options->mode <= MODE_INTERPRET;
    if ((runs || ran) && mode < MODE_HELP && options->mode != MODE_LINK && options->mode != mode &&
        options->mode < MODE_HELP)
        return report_failure(STATUS_USAGE, _("`%s` conflicts with an earlier option"), flag);
    options->mode = MAX(options->mode, mode); /* the one that stops soonest wins */
    return STATUS_OK;
}

static Status apply(Options *options, const Flag *flag, const char *value) {
    void *field = (char *)options + flag->number;
    switch (flag->action) {
    case SET_MODE:
        if (value != NULL)
            options->subject = value;
        return set_mode(options, (Mode)flag->number, flag->name);
    case ADD_DUMP:
        options->dumps |= (unsigned)flag->number;
        return STATUS_OK;
    case SET_TRUE:
    case SET_FALSE:
        *(bool *)field = flag->action == SET_TRUE;
        return STATUS_OK;
    case SET_STRING:
        *(const char **)field = value;
        return STATUS_OK;
    case SET_PROTECTOR:
        options->compile.x86.stack_protector = (StackProtector)flag->number;
        return STATUS_OK;
    default:
        return flag->call(options, flag->name, value);
    }
}

static void add_input(Options *options, char *path) {
    bool is_binary = g_str_has_suffix(path, ".o") || g_str_has_suffix(path, ".a") ||
                     g_str_has_suffix(path, ".so") || g_str_has_suffix(path, ".obj");
    g_ptr_array_add(is_binary ? options->link_arguments : options->sources, path);
}

static Status read_words(Options *options, char **words) {
    for (; *words != NULL && strcmp(*words, "--") != 0; words++) {
        if ((*words)[0] != '-') {
            add_input(options, *words);
            continue;
        }
        const char *value;
        const Flag *flag = find_flag(*words, &value);
        if (flag == NULL)
            return unknown_flag(*words);
        if (flag->value != NO_VALUE && value == NULL && (value = *++words) == NULL)
            return report_failure(STATUS_USAGE, _("`%s` needs a value"), flag->name);
        Status status = apply(options, flag, value);
        if (status != STATUS_OK)
            return status;
    }
    options->program_arguments = *words != NULL ? words + 1 : words;
    return STATUS_OK;
}

static void settle(Options *options) {
    CompileOptions *compile = &options->compile;
    if (compile->text != NULL)
        g_ptr_array_insert(options->sources, 0, "snippet");
    bool writes_only_ir =
        options->emits_ir && options->output != NULL && g_str_has_suffix(options->output, ".ir");
    if (options->mode == MODE_LINK &&
        (writes_only_ir || (options->output == NULL && options->dumps != 0)))
        options->mode = MODE_DUMP;
    if (options->mode == MODE_LINK && options->output == NULL && compile->text != NULL)
        options->mode = MODE_RUN;
    options->is_incremental |= options->cache_dir != NULL;

    compile->front_end.include_dirs = (const char *const *)options->include_dirs->pdata;
    compile->front_end.defines = (const char *const *)options->defines->pdata;
    compile->opt.disabled = (const char *const *)options->disabled_passes->pdata;
    options->toolchain = (Toolchain){
        .target = compile->front_end.target,
        .is_absolute = compile->x86.is_absolute,
        .has_debug_info = compile->x86.has_debug_info,
        .has_custom_startup = compile->x86.has_custom_startup,
        .link_arguments = (const char *const *)options->link_arguments->pdata,
        .log = options->is_verbose ? g_string_new(NULL) : NULL,
    };
}

static Status check_combination(const Options *options) {
    const CompileOptions *compile = &options->compile;
    Mode mode = options->mode;
    bool links = mode == MODE_LINK || mode == MODE_RUN;
    bool is_windows = compile->front_end.target == TARGET_WINDOWS;
    uint32_t last_step = opt_step_count(&compile->opt), stages = 0;
    while (x86_stage_at(stages) != NULL)
        stages++;

    if (options->sources->len == 0 && (!links || options->link_arguments->len == 0))
        return report_failure(STATUS_USAGE, _("no source file was given; see `baa --help`"));
    if (options->output != NULL && options->sources->len > 1 && !links && mode <= MODE_DUMP &&
        mode != MODE_CHECK && mode != MODE_CHECK_HEADER)
        return report_failure(STATUS_USAGE,
                              _("`-o` names one file, but each source gives its own"));
    if (*options->program_arguments != NULL && mode < MODE_RUN)
        return report_failure(STATUS_USAGE,
                              _("arguments after `--` need `--run`, `--jit` or `--interpret`"));
    if (options->needs_ssa && compile->opt.level == 0)
        return report_failure(
            STATUS_USAGE, _("the SSA checks need `-O1` or `-O2`; `--verify-ir` works at `-O0`"));
    if (compile->opt.stop_after != OPT_ALL_STEPS && compile->opt.stop_after > last_step + stages)
        return report_failure(STATUS_USAGE, _("the last step at this level is %s"),
                              NUMBER(last_step));
    if (is_windows && (mode == MODE_JIT || mode == MODE_INTERPRET))
        return report_failure(STATUS_UNSUPPORTED, _("a Windows program runs only with `--run`"));
    if (is_windows && compile->x86.stack_protector != STACK_PROTECTOR_NONE)
        return report_failure(STATUS_UNSUPPORTED, _("the stack protector is for Linux only"));
    return STATUS_OK;
}

/* Before anything can go wrong, so that every message is in the chosen language. */
static void choose_language(char **words) {
    const char *language = NULL;
    for (; *words != NULL && strcmp(*words, "--") != 0; words++) {
        if (g_str_has_prefix(*words, "--language="))
            language = strchr(*words, '=') + 1;
        else if (strcmp(*words, "--language") == 0)
            language = words[1];
    }
    i18n_init(language);
}

Status options_parse(Options *options, int argc, char **argv) {
    choose_language(argv + 1);
    *options = (Options){
        .compile = compile_options_default(),
        .strings = g_string_chunk_new(64),
        .has_colour = isatty(STDERR_FILENO) && g_getenv("NO_COLOR") == NULL,
    };
    GPtrArray **lists[] = {&options->sources, &options->link_arguments, &options->include_dirs,
                           &options->defines, &options->disabled_passes};
    for (size_t i = 0; i < G_N_ELEMENTS(lists); i++)
        *lists[i] = g_ptr_array_new_null_terminated(1, NULL, TRUE);

    Status status = read_words(options, argv + 1);
    if (status == STATUS_OK && argc > 1 && strcmp(argv[1], "update") == 0)
        options->mode = MODE_UPDATE;
    if (status != STATUS_OK || options->mode >= MODE_HELP)
        return status;
    settle(options);
    return check_combination(options);
}

void options_clear(Options *options) {
    g_ptr_array_unref(options->sources);
    g_ptr_array_unref(options->link_arguments);
    g_ptr_array_unref(options->include_dirs);
    g_ptr_array_unref(options->defines);
    g_ptr_array_unref(options->disabled_passes);
    g_string_chunk_free(options->strings);
    if (options->toolchain.log != NULL)
        g_string_free(options->toolchain.log, TRUE);
}
