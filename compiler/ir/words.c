#include "ir/words.h"

IrWord ir_op_words[IR_OP_COUNT] = {
    [IR_ADD] = {"جمع", "add"},
    [IR_SUB] = {"طرح", "sub"},
    [IR_MUL] = {"ضرب", "mul"},
    [IR_DIV] = {"قسم", "div"},
    [IR_REM] = {"باقي", "mod"},
    [IR_MUL_HIGH] = {"ضرب_علوي", "mul_high"},
    [IR_AND] = {"و", "and"},
    [IR_OR] = {"أو", "or"},
    [IR_XOR] = {"أو_حصري", "xor"},
    [IR_SHL] = {"ازاحة_يسار", "shl"},
    [IR_SHR] = {"ازاحة_يمين", "shr"},
    [IR_ROTATE] = {"تدوير", "rotate"},
    [IR_NEG] = {"سالب", "neg"},
    [IR_NOT] = {"نفي", "not"},
    [IR_SQRT] = {"جذر", "sqrt"},
    [IR_COPY] = {"نسخ", "copy"},
    [IR_CAST] = {"تحويل", "cast"},
    [IR_BITCAST] = {"تحويل_بتات", "bitcast"},
    [IR_CMP] = {"قارن", "cmp"},
    [IR_SELECT] = {"انتقاء", "select"},
    [IR_MIN] = {"أدنى", "min"},
    [IR_MAX] = {"أقصى", "max"},
    [IR_AVERAGE] = {"متوسط", "average"},
    [IR_SERIES] = {"متتالية", "series"},
    [IR_SLIDE] = {"زحزحة", "slide"},
    [IR_SPLAT] = {"تعميم", "splat"},
    [IR_REVERSE] = {"عكس", "reverse"},
    [IR_FIRST_LANE] = {"الخانة_الأولى", "first_lane"},
    [IR_WIDEN_LOW] = {"توسيع_الأدنى", "widen_low"},
    [IR_WIDEN_HIGH] = {"توسيع_الأعلى", "widen_high"},
    [IR_NARROW] = {"تضييق", "narrow"},
    [IR_PACK] = {"رص", "pack"},
    [IR_DOT_PAIRS] = {"جداء_الأزواج", "dot_pairs"},
    [IR_SUM_DISTANCES] = {"مجموع_الفروق", "sum_distances"},
    [IR_OFFSET] = {"إزاحة_مؤشر", "ptr_offset"},
    [IR_PHI] = {"فاي", "phi"},
    [IR_ALLOCA] = {"حجز", "alloca"},
    [IR_LOAD] = {"حمل", "load"},
    [IR_STORE] = {"خزن", "store"},
    [IR_MEM_COPY] = {"نسخ_بايتات", "mem_copy"},
    [IR_MEM_ZERO] = {"تصفير", "mem_zero"},
    [IR_ASSIGN] = {"إسناد", "assign"},
    [IR_CALL] = {"نداء", "call"},
    [IR_VA_START] = {"بدء_متغيرة", "va_start"},
    [IR_VA_ARG] = {"معامل_متغير", "va_arg"},
    [IR_ASM] = {"مجمع", "asm"},
    [IR_NOP] = {"لا_شيء", "nop"},
    [IR_TIMESTAMP] = {"عداد_الزمن", "timestamp"},
    [IR_JUMP] = {"قفز", "br"},
    [IR_BRANCH] = {"قفز_شرط", "br_cond"},
    [IR_SWITCH] = {"قفز_اختيار", "switch"},
    [IR_RETURN] = {"رجوع", "ret"},
    [IR_UNREACHABLE] = {"لا_وصول", "unreachable"},
};

IrWord ir_type_words[IR_TYPE_COUNT] = {
    [IR_VOID] = {"فراغ", "void"},    [IR_I1] = {"ص١", "i1"},
    [IR_I8] = {"ص٨", "i8"},          [IR_I16] = {"ص١٦", "i16"},
    [IR_I32] = {"ص٣٢", "i32"},       [IR_I64] = {"ص٦٤", "i64"},
    [IR_U8] = {"ط٨", "u8"},          [IR_U16] = {"ط١٦", "u16"},
    [IR_U32] = {"ط٣٢", "u32"},       [IR_U64] = {"ط٦٤", "u64"},
    [IR_F32] = {"ع٣٢", "f32"},       [IR_F64] = {"ع٦٤", "f64"},
    [IR_PTR] = {"مؤشر", "ptr"},      [IR_I8X16] = {"ص٨×١٦", "i8x16"},
    [IR_I16X8] = {"ص١٦×٨", "i16x8"}, [IR_I32X4] = {"ص٣٢×٤", "i32x4"},
    [IR_I64X2] = {"ص٦٤×٢", "i64x2"}, [IR_U8X16] = {"ط٨×١٦", "u8x16"},
    [IR_U16X8] = {"ط١٦×٨", "u16x8"}, [IR_U32X4] = {"ط٣٢×٤", "u32x4"},
    [IR_U64X2] = {"ط٦٤×٢", "u64x2"}, [IR_F32X4] = {"ع٣٢×٤", "f32x4"},
    [IR_F64X2] = {"ع٦٤×٢", "f64x2"},
};

IrWord ir_predicate_words[IR_PREDICATE_COUNT] = {
    [IR_EQ] = {"يساوي", "eq"},
    [IR_NE] = {"لا_يساوي", "ne"},
    [IR_LT] = {"أصغر", "lt"},
    [IR_LE] = {"أصغر_أو_يساوي", "le"},
    [IR_GT] = {"أكبر", "gt"},
    [IR_GE] = {"أكبر_أو_يساوي", "ge"},
    [IR_ULT] = {"أصغر_بدون_إشارة", "ult"},
    [IR_ULE] = {"أصغر_أو_يساوي_بدون_إشارة", "ule"},
    [IR_UGT] = {"أكبر_بدون_إشارة", "ugt"},
    [IR_UGE] = {"أكبر_أو_يساوي_بدون_إشارة", "uge"},
};

IrWord ir_role_words[IR_BLOCK_ROLE_COUNT] = {
    [IR_BLOCK_PLAIN] = {"كتلة", "block"},
    [IR_BLOCK_ENTRY] = {"بداية", "entry"},
    [IR_BLOCK_THEN] = {"فرع_صواب", "then"},
    [IR_BLOCK_ELSE] = {"فرع_خطأ", "else"},
    [IR_BLOCK_JOIN] = {"دمج", "join"},
    [IR_BLOCK_TEST] = {"تحقق", "test"},
    [IR_BLOCK_BODY] = {"جسم", "body"},
    [IR_BLOCK_STEP] = {"تحديث", "step"},
    [IR_BLOCK_EXIT] = {"نهاية", "exit"},
    [IR_BLOCK_CASE] = {"حالة", "case"},
    [IR_BLOCK_DEFAULT] = {"افتراضي", "default"},
    [IR_BLOCK_AND] = {"شرط_و", "and"},
    [IR_BLOCK_OR] = {"شرط_أو", "or"},
    [IR_BLOCK_PREHEADER] = {"تمهيد", "preheader"},
    [IR_BLOCK_EDGE] = {"حافة", "edge"},
    [IR_BLOCK_AFTER_CALL] = {"بعد_النداء", "after_call"},
    [IR_BLOCK_DEAD] = {"ميت", "dead"},
    [IR_BLOCK_VECTOR] = {"متجهات", "vector"},
    [IR_BLOCK_REMAINDER] = {"بقية", "remainder"},
};

IrWord ir_keywords[IR_WORD_COUNT] = {
    [IR_WORD_FUNCTION] = {"دالة", "function"},
    [IR_WORD_GLOBAL] = {"عام", "global"},
    [IR_WORD_EXTERNAL] = {"خارجي", "external"},
    [IR_WORD_INTERNAL] = {"داخلي", "internal"},
    [IR_WORD_LIBRARY] = {"مكتبة", "library"},
    [IR_WORD_CONSTANT] = {"ثابت", "constant"},
    [IR_WORD_LITERAL] = {"حرفي", "literal"},
    [IR_WORD_NO_RETURN] = {"لا_يعود", "noreturn"},
    [IR_WORD_LINK_NAME] = {"باسم", "as"},
    [IR_WORD_TARGET] = {"هدف", "target"},
    [IR_WORD_ARRAY] = {"مصفوفة", "array"},
    [IR_WORD_AGGREGATE] = {"مركب", "aggregate"},
    [IR_WORD_RESULT] = {"نتيجة", "result"},
    [IR_WORD_BYTES] = {"بايتات", "bytes"},
    [IR_WORD_TEXT] = {"نص", "text"},
    [IR_WORD_TO] = {"إلى", "to"},
    [IR_WORD_CHARACTER] = {"حرف", "char"},
    [IR_WORD_VOLATILE] = {"متقلب", "volatile"},
    [IR_WORD_TAIL] = {"ذيلي", "tail"},
    [IR_WORD_VARIABLE] = {"متغير", "variable"},
    [IR_WORD_TEMPORARY] = {"م", "t"},
    [IR_WORD_PARAMETER] = {"معامل", "arg"},
    [IR_WORD_COMMA] = {"، ", ", "},
};

bool ir_is_name_character(gunichar character) {
    return character == '_' || character == '.' || character == U'×' ||
           g_unichar_isalnum(character) || g_unichar_ismark(character);
}

const char *ir_usual_link_name(const char *name) {
    return strcmp(name, "الرئيسية") == 0 ? "main" : name;
}

uint64_t ir_pack_character(gunichar character) {
    char bytes[8] = {0};
    uint64_t length = (uint64_t)g_unichar_to_utf8(character, bytes);
    uint32_t packed;
    memcpy(&packed, bytes, sizeof packed);
    return length << 32 | packed;
}
