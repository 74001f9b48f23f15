/* The model of one document. At most one job is on the worker: a change cancels it, and the next
 * starts when it has come back, so fast typing never piles up compilations. */
#include "viewers/model.h"

#include "viewers/job.h"

enum {
    PROP_LEVEL = 1,
    PROP_TARGET,
    PROP_REGISTERS,
    PROP_RUNTIME_CHECKS,
    PROP_IR_NAMES,
    PROP_ASM_SYNTAX,
    PROP_WARNINGS,
    PROP_UNROLL_LOOPS,
    PROP_DISABLED_PASSES,
    PROP_FUNCTION, /* those before it are the settings */
    PROP_PINNED,
    PROP_STEP,
    PROP_BUSY,
    PROP_COUNT,
};

enum {
    SIGNAL_COMPILED,
    SIGNAL_STEP_CHANGED,
    SIGNAL_SELECTION_CHANGED,
    SIGNAL_PROFILE_CHANGED,
    SIGNAL_OPEN_TEXT,
    SIGNAL_COUNT,
};

/* A selection in a text that has not been compiled yet. */
typedef struct Caret {
    bool is_waiting;
    guint start;
    guint end;
    gpointer sender;
} Caret;

struct _MijharModel {
    GObject parent_instance;

    guint numbers[PROP_DISABLED_PASSES]; /* the settings that are numbers, by property */
    char **disabled_passes;
    guint settings_version;
    Draft *draft;
    guint version;

    Job *job;
    bool wants_job;
    guint holds;
    bool is_busy;

    Outcome *latest;
    Outcome *good;
    TextShift since_good;

    char *function;
    bool is_pinned;
    guint wanted_step;
    MijharSelection selection;
    Caret caret;
    GHashTable *profiles;  /* step -> Profile */
    bool shares_selection; /* with its host */
    Outcome *inherited;    /* for a follower: a good outcome to compile again if it has none */
    MijharModel *host; /* for a follower: the model beside it, which is busy while this one is */
};

G_DEFINE_FINAL_TYPE(MijharModel, mijhar_model, G_TYPE_OBJECT)

static GParamSpec *properties[PROP_COUNT];
static guint signals[SIGNAL_COUNT];

static void start_job(MijharModel *self);

static void notify(MijharModel *self, guint property) {
    g_object_notify_by_pspec(G_OBJECT(self), properties[property]);
}

static void update_busy(MijharModel *self) {
    bool is_busy = self->job != NULL || self->holds > 0;
    if (is_busy == self->is_busy)
        return;
    self->is_busy = is_busy;
    notify(self, PROP_BUSY);
    if (self->host != NULL)
        (is_busy ? mijhar_model_hold : mijhar_model_release)(self->host);
}

static void recompile(MijharModel *self) {
    if (self->draft == NULL)
        return;
    if (self->job == NULL) {
        start_job(self);
        return;
    }
    self->wants_job = true;
    cancel_raise(&self->job->recipe->cancel);
}

static void start_version(MijharModel *self) {
    self->version++;
    if (g_hash_table_size(self->profiles) == 0)
        return;
    g_hash_table_remove_all(self->profiles);
    g_signal_emit(self, signals[SIGNAL_PROFILE_CHANGED], 0);
}

static void watch_function(MijharModel *self, const char *name) {
    if (name == NULL || *name == '\0' || g_strcmp0(name, self->function) == 0)
        return;
    g_free(self->function);
    self->function = g_strdup(name);
    self->selection.inst = self->selection.block = 0;
    recompile(self);
    notify(self, PROP_FUNCTION);
}

static void watch_function_at(MijharModel *self, uint32_t position) {
    if (self->is_pinned || self->good == NULL)
        return;
    Span place =
        text_shift_apply(text_shift_reversed(self->since_good), (Span){position, position});
    const FunctionEntry *function = locate_function(self->good->compilation, place.start);
    if (function != NULL)
        watch_function(self, function->name);
}

static void set_selection(MijharModel *self, MijharSelection selection) {
    self->caret.is_waiting = false;
    self->selection = selection;
    g_signal_emit(self, signals[SIGNAL_SELECTION_CHANGED], 0);
}

static void select_at_caret(MijharModel *self) {
    const Unit *unit = &self->latest->compilation->unit;
    if (unit->file == NULL)
        return;
    uint32_t start = MIN(MIN(self->caret.start, self->caret.end), unit->file->length);
    uint32_t end = MIN(MAX(self->caret.start, self->caret.end), unit->file->length);
    Span span = start < end ? span_in(unit->file, start, end) : locate_construct(unit, start);
    watch_function_at(self, unit->file->base + start);
    set_selection(self, (MijharSelection){.span = span, .sender = self->caret.sender});
}

/* Identities are dense numbers, so after an edit one may name something else. */
static bool identities_hold(MijharModel *self) {
    const HistoryIndex *index = mijhar_model_get_history_index(self);
    if (index == NULL)
        return false;
    return self->selection.inst != 0 ? history_index_has_inst(index, self->selection.inst,
                                                              mijhar_model_get_good_span(self))
                                     : history_index_has_block(index, self->selection.block);
}

/* Trades outcomes with the job, so that the old ones outlive the signals. */
static void swap_in(MijharModel *self, Job *job) {
    guint old_step = mijhar_model_get_step(self);
    Outcome *old_latest = self->latest;
    Outcome *old_good = self->good;
    self->latest = job->latest;
    self->good = job->good;
    job->latest = old_latest;
    job->good = old_good;
    self->since_good = job->since_good;
    g_clear_pointer(&self->inherited, outcome_unref);

    self->selection.span = text_shift_apply(job->since_previous, self->selection.span);
    /* The leader had this text first, so what it sent since was already in its terms. */
    if (self->shares_selection && self->host->latest->draft == self->latest->draft)
        self->selection.span = self->host->selection.span;
    if ((self->selection.inst != 0 || self->selection.block != 0) && !identities_hold(self))
        self->selection.inst = self->selection.block = 0;
    const FunctionEntry *watched = self->good != NULL ? self->good->compilation->watched : NULL;
    bool is_renamed = watched != NULL && g_strcmp0(watched->name, self->function) != 0;
    if (is_renamed) {
        g_free(self->function);
        self->function = g_strdup(watched->name);
    }

    g_signal_emit(self, signals[SIGNAL_COMPILED], 0);
    if (is_renamed)
        notify(self, PROP_FUNCTION);
    if (mijhar_model_get_step(self) != old_step) {
        g_signal_emit(self, signals[SIGNAL_STEP_CHANGED], 0);
        notify(self, PROP_STEP);
    }
    if (self->caret.is_waiting && mijhar_model_is_current(self))
        select_at_caret(self);
}

static void on_job_done(GObject *source, GAsyncResult *result, gpointer data) {
    Job *job = data;
    if (job->owner != NULL) {
        g_autoptr(MijharModel) self = g_object_ref(job->owner);
        if (!self->wants_job)
            swap_in(self, job);
        self->job = NULL;
        if (self->wants_job)
            start_job(self);
        update_busy(self);
    }
    job_free(job);
}

static void start_job(MijharModel *self) {
    Job *job = self->job = g_new0(Job, 1);
    job->owner = self;
    job->recipe = recipe_new(mijhar_model_get_options(self), self->draft);
    job->recipe->options.watched_offset = self->caret.is_waiting ? self->caret.start : UINT32_MAX;
    job->settings_version = self->settings_version;
    job->function = g_strdup(self->function);
    job->latest = outcome_ref(self->latest);
    job->good = outcome_ref(self->good != NULL ? self->good : self->inherited);
    self->wants_job = false;
    job_start(job, on_job_done);
    update_busy(self);
}

static void set_draft(MijharModel *self, Draft *draft) {
    g_clear_pointer(&self->draft, draft_unref);
    self->draft = draft;
    start_version(self);
    recompile(self);
}

MijharModel *mijhar_model_new(void) {
    return g_object_new(MIJHAR_TYPE_MODEL, NULL);
}

static void follow_text(MijharModel *self, MijharModel *leader) {
    if (leader->latest != NULL && leader->latest->draft != self->draft)
        set_draft(self, draft_ref(leader->latest->draft));
}

/* Identities mean nothing under other settings, so only the span crosses. */
static void follow_selection(MijharModel *self, MijharModel *other) {
    if (!span_equal(self->selection.span, other->selection.span))
        set_selection(self, (MijharSelection){.span = other->selection.span,
                                              .sender = other->selection.sender});
}

MijharModel *mijhar_model_new_follower(MijharModel *leader, MijharModel *settings) {
    MijharModel *self = mijhar_model_new();
    memcpy(self->numbers, settings->numbers, sizeof self->numbers);
    self->disabled_passes = g_strdupv(settings->disabled_passes);
    self->function = g_strdup(leader->function);
    self->host = g_object_ref(settings);
    self->inherited = outcome_ref(leader->good);
    self->settings_version = leader->settings_version + 1;
    self->is_pinned = true;
    self->wanted_step = MIJHAR_STEP_OPTIMIZED;
    self->shares_selection = leader == settings;
    if (self->shares_selection) {
        self->selection.span = leader->selection.span;
        g_object_bind_property(leader, "function", self, "function", G_BINDING_DEFAULT);
        g_signal_connect_object(leader, "selection-changed", G_CALLBACK(follow_selection), self,
                                G_CONNECT_SWAPPED);
        g_signal_connect_object(self, "selection-changed", G_CALLBACK(follow_selection), leader,
                                G_CONNECT_SWAPPED);
    }
    g_signal_connect_object(leader, "compiled", G_CALLBACK(follow_text), self, G_CONNECT_SWAPPED);
    follow_text(self, leader);
    return self;
}

void mijhar_model_set_source(MijharModel *self, const char *path, const char *text,
                             GHashTable *overlays) {
    set_draft(self, draft_new(path, text, overlays));
}

CompileOptions mijhar_model_get_options(MijharModel *self) {
    CompileOptions options = compile_options_default();
    if (self->draft != NULL) {
        options.path = self->draft->path;
        options.text = self->draft->text;
        options.overlays = self->draft->overlays;
    }
    options.warnings = self->numbers[PROP_WARNINGS];
    options.front_end.target = self->numbers[PROP_TARGET];
    options.front_end.runtime_checks = self->numbers[PROP_RUNTIME_CHECKS];
    options.opt.level = self->numbers[PROP_LEVEL];
    options.opt.unrolls_loops = self->numbers[PROP_UNROLL_LOOPS];
    options.opt.disabled = (const char *const *)self->disabled_passes;
    guint registers = self->numbers[PROP_REGISTERS];
    options.x86.registers = registers == 0 ? 0 : MAX(registers, X86_MIN_REGISTERS);
    options.x86.syntax = self->numbers[PROP_ASM_SYNTAX];
    options.ir_names = self->numbers[PROP_IR_NAMES];
    return options;
}

Recipe *mijhar_model_new_recipe(MijharModel *self, guint step) {
    if (self->good == NULL)
        return NULL;
    Recipe *recipe = recipe_new(mijhar_model_get_options(self), self->good->draft);
    recipe->options.goal = STAGE_OPTIMIZED;
    recipe->options.opt.stop_after = MIN(step, self->good->compilation->ir_step_count);
    return recipe;
}

gboolean mijhar_model_is_current(MijharModel *self) {
    return self->latest != NULL && self->latest->draft == self->draft;
}

Compilation *mijhar_model_get_latest(MijharModel *self) {
    return self->latest != NULL ? self->latest->compilation : NULL;
}

Compilation *mijhar_model_get_good(MijharModel *self) {
    return self->good != NULL ? self->good->compilation : NULL;
}

const History *mijhar_model_get_history(MijharModel *self) {
    const Compilation *good = mijhar_model_get_good(self);
    const History *history = good != NULL && good->watched != NULL ? good->watched->history : NULL;
    return history != NULL && history->steps.count > 0 ? history : NULL;
}

const AsmIndex *mijhar_model_get_asm_index(MijharModel *self) {
    return self->good != NULL ? self->good->asm_index : NULL;
}

const HistoryIndex *mijhar_model_get_history_index(MijharModel *self) {
    return self->good != NULL ? self->good->history_index : NULL;
}

const RegisterChart *mijhar_model_get_register_chart(MijharModel *self) {
    return self->good != NULL ? self->good->register_chart : NULL;
}

guint mijhar_model_get_step(MijharModel *self) {
    const History *history = mijhar_model_get_history(self);
    if (history == NULL)
        return 0;
    guint step = self->wanted_step == MIJHAR_STEP_OPTIMIZED ? self->good->compilation->ir_step_count
                                                            : self->wanted_step;
    return MIN(step, history->steps.count - 1);
}

void mijhar_model_set_step(MijharModel *self, guint step) {
    guint old_step = mijhar_model_get_step(self);
    self->wanted_step = step;
    if (mijhar_model_get_step(self) == old_step)
        return;
    g_signal_emit(self, signals[SIGNAL_STEP_CHANGED], 0);
    notify(self, PROP_STEP);
}

const MijharSelection *mijhar_model_get_selection(MijharModel *self) {
    return &self->selection;
}

Span mijhar_model_get_good_span(MijharModel *self) {
    return text_shift_apply(text_shift_reversed(self->since_good), self->selection.span);
}

void mijhar_model_select_good(MijharModel *self, MijharSelection selection) {
    selection.span = text_shift_apply(self->since_good, selection.span);
    set_selection(self, selection);
}

void mijhar_model_select(MijharModel *self, MijharSelection selection) {
    if (selection.inst != 0 || selection.block != 0) {
        mijhar_model_select_good(self, selection);
        return;
    }
    watch_function_at(self, selection.span.start);
    set_selection(self, selection);
}

void mijhar_model_select_source(MijharModel *self, guint start, guint end, gpointer sender) {
    self->caret = (Caret){true, start, end, sender};
    if (mijhar_model_is_current(self))
        select_at_caret(self);
}

guint mijhar_model_get_version(MijharModel *self) {
    return self->version;
}

const Profile *mijhar_model_get_profile(MijharModel *self, guint step) {
    return g_hash_table_lookup(self->profiles, GUINT_TO_POINTER(step));
}

void mijhar_model_set_profile(MijharModel *self, guint step, Profile *profile) {
    if (profile != NULL)
        g_hash_table_insert(self->profiles, GUINT_TO_POINTER(step), profile);
    else
        g_hash_table_remove(self->profiles, GUINT_TO_POINTER(step));
    g_signal_emit(self, signals[SIGNAL_PROFILE_CHANGED], 0);
}

void mijhar_model_hold(MijharModel *self) {
    self->holds++;
    update_busy(self);
}

void mijhar_model_release(MijharModel *self) {
    g_return_if_fail(self->holds > 0);
    self->holds--;
    update_busy(self);
}

/* Whether the setting changed. */
static bool store_setting(MijharModel *self, guint id, const GValue *value) {
    if (id != PROP_DISABLED_PASSES) {
        guint old = self->numbers[id];
        self->numbers[id] =
            id == PROP_UNROLL_LOOPS ? g_value_get_boolean(value) != FALSE : g_value_get_uint(value);
        return self->numbers[id] != old;
    }
    static const char *const none[] = {NULL};
    g_auto(GStrv) old = self->disabled_passes;
    self->disabled_passes = g_value_dup_boxed(value);
    return !g_strv_equal(old != NULL ? (const char *const *)old : none,
                         self->disabled_passes != NULL ? (const char *const *)self->disabled_passes
                                                       : none);
}

static void mijhar_model_set_property(GObject *object, guint id, const GValue *value,
                                      GParamSpec *spec) {
    MijharModel *self = MIJHAR_MODEL(object);
    if (id == PROP_FUNCTION) {
        watch_function(self, g_value_get_string(value));
    } else if (id == PROP_STEP) {
        mijhar_model_set_step(self, g_value_get_uint(value));
    } else if (id == PROP_PINNED) {
        self->is_pinned = g_value_get_boolean(value);
        notify(self, id);
    } else if (store_setting(self, id, value)) {
        self->settings_version++;
        start_version(self);
        recompile(self);
        notify(self, id);
    }
}

static void mijhar_model_get_property(GObject *object, guint id, GValue *value, GParamSpec *spec) {
    MijharModel *self = MIJHAR_MODEL(object);
    switch (id) {
    case PROP_UNROLL_LOOPS:
        g_value_set_boolean(value, self->numbers[id] != 0);
        break;
    case PROP_DISABLED_PASSES:
        g_value_set_boxed(value, self->disabled_passes);
        break;
    case PROP_FUNCTION:
        g_value_set_string(value, self->function);
        break;
    case PROP_PINNED:
        g_value_set_boolean(value, self->is_pinned);
        break;
    case PROP_STEP:
        g_value_set_uint(value, mijhar_model_get_step(self));
        break;
    case PROP_BUSY:
        g_value_set_boolean(value, self->is_busy);
        break;
    default:
        g_value_set_uint(value, self->numbers[id]);
    }
}

static void mijhar_model_finalize(GObject *object) {
    MijharModel *self = MIJHAR_MODEL(object);
    if (self->job != NULL) {
        self->job->owner = NULL;
        cancel_raise(&self->job->recipe->cancel);
    }
    if (self->host != NULL && self->is_busy)
        mijhar_model_release(self->host);
    g_clear_object(&self->host);
    g_clear_pointer(&self->draft, draft_unref);
    outcome_unref(self->latest);
    outcome_unref(self->good);
    outcome_unref(self->inherited);
    g_strfreev(self->disabled_passes);
    g_free(self->function);
    g_hash_table_unref(self->profiles);
    G_OBJECT_CLASS(mijhar_model_parent_class)->finalize(object);
}

static void install_properties(GObjectClass *object_class) {
    static const struct {
        const char *name;
        guint most;
        guint initial;
    } numbers[] = {
        [PROP_LEVEL] = {"level", 2, 1},
        [PROP_TARGET] = {"target", TARGET_WINDOWS, TARGET_LINUX},
        [PROP_REGISTERS] = {"registers", X86_MAX_REGISTERS, 0},
        [PROP_RUNTIME_CHECKS] = {"runtime-checks", CHECK_ALL, 0},
        [PROP_IR_NAMES] = {"ir-names", IR_NAMES_ENGLISH, IR_NAMES_ARABIC},
        [PROP_ASM_SYNTAX] = {"asm-syntax", ASM_SYNTAX_INTEL, ASM_SYNTAX_ATT},
        [PROP_WARNINGS] = {"warnings", G_MAXUINT, WARNINGS_DEFAULT},
    };
    const GParamFlags flags = G_PARAM_READWRITE | G_PARAM_EXPLICIT_NOTIFY | G_PARAM_STATIC_STRINGS;
    for (guint id = PROP_LEVEL; id < G_N_ELEMENTS(numbers); id++)
        properties[id] = g_param_spec_uint(numbers[id].name, NULL, NULL, 0, numbers[id].most,
                                           numbers[id].initial, flags | G_PARAM_CONSTRUCT);
    properties[PROP_UNROLL_LOOPS] = g_param_spec_boolean("unroll-loops", NULL, NULL, FALSE, flags);
    properties[PROP_DISABLED_PASSES] =
        g_param_spec_boxed("disabled-passes", NULL, NULL, G_TYPE_STRV, flags);
    properties[PROP_FUNCTION] = g_param_spec_string("function", NULL, NULL, NULL, flags);
    properties[PROP_PINNED] = g_param_spec_boolean("pinned", NULL, NULL, FALSE, flags);
    properties[PROP_STEP] = g_param_spec_uint("step", NULL, NULL, 0, G_MAXUINT, 0, flags);
    properties[PROP_BUSY] =
        g_param_spec_boolean("busy", NULL, NULL, FALSE, flags & ~G_PARAM_WRITABLE);
    g_object_class_install_properties(object_class, PROP_COUNT, properties);
}

static void mijhar_model_class_init(MijharModelClass *klass) {
    GObjectClass *object_class = G_OBJECT_CLASS(klass);
    object_class->set_property = mijhar_model_set_property;
    object_class->get_property = mijhar_model_get_property;
    object_class->finalize = mijhar_model_finalize;
    install_properties(object_class);

    static const char *const plain_signals[] = {
        [SIGNAL_COMPILED] = "compiled",
        [SIGNAL_STEP_CHANGED] = "step-changed",
        [SIGNAL_SELECTION_CHANGED] = "selection-changed",
        [SIGNAL_PROFILE_CHANGED] = "profile-changed",
    };
    for (guint id = 0; id < G_N_ELEMENTS(plain_signals); id++)
        signals[id] = g_signal_new(plain_signals[id], MIJHAR_TYPE_MODEL, G_SIGNAL_RUN_LAST, 0, NULL,
                                   NULL, NULL, G_TYPE_NONE, 0);
    signals[SIGNAL_OPEN_TEXT] =
        g_signal_new("open-text", MIJHAR_TYPE_MODEL, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                     G_TYPE_NONE, 2, G_TYPE_STRING, G_TYPE_STRING);
}

static void mijhar_model_init(MijharModel *self) {
    self->profiles = g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)profile_free);
}
