/* To add an example, put its file in resources/examples and in mijhar.gresource.xml, and give it a
 * row here, among those of its language. */
#include "app/documents/examples.h"

#include "app/settings.h"

static const Example examples[] = {
    {"sum.baa", N_("A loop becomes φ nodes"),
     N_("The variables leave memory, and a φ at the head of the loop chooses each one’s value. "
        "Press F7 for the next step, or F5 to run."),
     "مجموع", 2, "mem2reg", "ir", "cfg"},
    {"precedence.baa", N_("From text to a tree"),
     N_("Precedence and parentheses give the syntax tree its shape."), "احسب", 0, NULL, "ast",
     "tokens"},
    {"branches.baa", N_("Control flow and dominators"),
     N_("A block dominates another if every path to the second goes through the first."), "كولاتز",
     1, "mem2reg", "cfg", "dominators"},
    {"constants.baa", N_("Constants are worked out early"),
     N_("What is known before the program runs is computed by the compiler, conditions included."),
     "ثواني_الأسبوع", 2, "constant-folding", "ir"},
    {"inlining.baa", N_("Inlining"), N_("A call to a small function is replaced by its body."),
     "مربع_الوتر", 2, "inline", "ir"},
    {"repeats.baa", N_("Nothing is computed twice"),
     N_("Two expressions are found to have the same value, and the second is removed."), "حجم_وسطح",
     2, "gvn", "ir"},
    {"hoisting.baa", N_("Work leaves a loop"),
     N_("A product that is the same in every round is moved ahead of the loop."), "اطبع_الفواتير",
     2, "licm", "ir", "cfg"},
    {"unrolling.baa", N_("A loop is unrolled"),
     N_("A loop with a few rounds becomes copies of its body, with no jump left."), "القوة_الرابعة",
     2, "unroll", "ir", .unrolls_loops = TRUE},
    {"recursion.baa", N_("Recursion becomes a loop"),
     N_("A function whose last act is to call itself can jump back to its start."), "القاسم", 2,
     "tail-recursion", "cfg", "ir"},
    {"division.baa", N_("Dividing without a division"),
     N_("Division by a constant becomes a multiplication and shifts."), "العشرات", 2, "division",
     "ir", "asm"},
    {"spill.baa", N_("A spill"),
     N_("With only four registers, some values must wait on the stack."), "امزج", 2, NULL,
     "registers", .registers = 4},
    {"input.baa", N_("Reading input"), N_("Press F5, and answer the program in the console."),
     "الرئيسية", 1, NULL, "asm"},
    {"bounds.baa", N_("A run-time check"),
     N_("Press F5: a check stops the program at the line that goes past the end of the array."),
     "الرئيسية", 1, "mem2reg", "cfg", .runtime_checks = CHECK_BOUNDS},

    {"sum.c", N_("The same loop in C"),
     N_("The twin of the first Baa example. After the front end, the two are compiled alike."),
     "sum", 2, "mem2reg", "ir", "cfg"},
    {"struct.c", N_("A struct falls apart"),
     N_("Each field of a local struct becomes a variable of its own."), "distance", 2, "sroa",
     "ir"},
    {"choice.c", N_("A branch disappears"), N_("A short `if` becomes a conditional move."),
     "larger", 2, "if-conversion", "ir", "asm"},

    {"borrows.sq", N_("Who is borrowing"),
     N_("Each loan is a bar beside the source. Take out the inner braces to see a conflict."),
     "main", 1, NULL, "borrows"},
    {"primes.sq", N_("A reference melts away"),
     N_("A search for primes through `&mut`. After inlining, the variable leaves memory."), "main",
     2, "inline", "ir", "cfg"},

    {"gcd.ir", N_("From a list to a graph"),
     N_("Labels and jumps become blocks, and parameters that are assigned become phis."), "gcd", 1,
     "mem2reg", "cfg"},
    {"greeting.ir", N_("A 16-bit machine"),
     N_("Text is printed from a data space of 64 KiB, while the frame becomes values."), "Main", 1,
     "mem2reg", "ir", "cfg"},
};

const Example *example_at(guint index) {
    return index < G_N_ELEMENTS(examples) ? &examples[index] : NULL;
}

const Example *example_by_file(const char *file) {
    for (guint i = 0; i < G_N_ELEMENTS(examples); i++)
        if (g_strcmp0(examples[i].file, file) == 0)
            return &examples[i];
    return NULL;
}

static GBytes *load(const char *file) {
    g_autofree char *path = g_strconcat(RESOURCE_PATH "/examples/", file, NULL);
    return g_resources_lookup_data(path, G_RESOURCE_LOOKUP_FLAGS_NONE, NULL);
}

GBytes *example_load(const Example *example) {
    return load(example->file);
}

char *example_template(const Language *language) {
    g_autofree char *file = g_strconcat("templates/", language->id, language->extensions[0], NULL);
    g_autoptr(GBytes) text = load(file);
    return g_strdup(text != NULL ? g_bytes_get_data(text, NULL) : "");
}

guint history_step_of_pass(const History *history, const char *pass) {
    guint first = 0;
    for (guint i = 1; i < history->steps.count; i++) {
        const Step *step = &history->steps.items[i];
        if (!g_str_equal(step->info->name, pass))
            continue;
        if (step->change_count > 0)
            return i;
        first = first > 0 ? first : i;
    }
    return first;
}
