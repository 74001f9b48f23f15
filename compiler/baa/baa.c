/* Baa as the rest of Mijhar sees it. */
#include "baa/baa.h"

#include "baa/checker.h"
#include "baa/layout.h"
#include "baa/library.h"

static void analyze(Unit *unit) {
    baa_intern_keywords(&unit->names);
    bool is_whole;
    unit->tree = baa_parse(unit, &is_whole);
    baa_check(unit, is_whole);
}

static const char *const keywords[] = {
    "صحيح",    "ص٨",     "ص١٦",   "ص٣٢",  "ص٦٤",   "ط٨",    "ط١٦",   "ط٣٢",  "ط٦٤",
    "عشري",    "عشري٣٢", "حرف",   "نص",   "منطقي", "عدم",   "تعداد", "هيكل", "اتحاد",
    "ثابت",    "ساكن",   "خارجي", "إذا",  "وإلا",  "طالما", "لكل",   "اختر", "حالة",
    "افتراضي", "توقف",   "استمر", "إرجع", "اطبع",  "اقرأ",  "مجمع",  "حجم",  "كـ",
    "صواب",    "خطأ",    "نوع",   "دالة", NULL,
};

const Language baa_language = {
    .id = "baa",
    .title = N_("Baa"),
    .extensions = (const char *const[]){".baa", ".baahd", NULL},
    .is_right_to_left = true,
    .line_comment = "//",
    .member_operators = (const char *const[]){":", NULL},
    .keywords = keywords,
    .built_ins = baa_built_ins,
    .analyze = analyze,
    .write_type = baa_write_type,
    .write_declaration = baa_write_declaration,
    .format = baa_lay_out,
};
