#include "base/decode.h"

#include <string.h>

#include "base/i18n.h"

G_DEFINE_QUARK(mijhar_decode_error, decode_error)

const char *encoding_name(Encoding encoding) {
    static const char *const names[] = {"UTF-8", "UTF-16LE", "UTF-16BE", "Windows-1256"};
    return names[encoding];
}

static bool starts_with(const char *bytes, size_t size, const char *prefix, size_t length) {
    return size >= length && memcmp(bytes, prefix, length) == 0;
}

/* The length of the valid UTF-8 at the start. Arabic source alternates between one-byte and
 * two-byte letters, which is g_utf8_validate's worst case, so those go eight bytes at a time. */
static size_t valid_length(const char *bytes, size_t size) {
    const uint64_t high = 0x8080808080808080u;
    size_t at = 0;
    while (at < size) {
        uint64_t pending = 0; /* a lead byte at the end of the previous word */
        for (uint64_t word; at + sizeof word <= size; at += sizeof word) {
            memcpy(&word, bytes + at, sizeof word);
            uint64_t leads = word & word << 1 & high;
            uint64_t followers = word & ~(word << 1) & high;
            uint64_t not_overlong = ((word & 0x1E1E1E1E1E1E1E1Eu) + ~high) & high;
            if (followers != (leads << 8 | pending) || (leads & (word << 2 | ~not_overlong)) != 0)
                break;
            pending = leads >> 56;
        }
        at -= pending != 0;
        if (at == size)
            break;
        if (g_utf8_get_char_validated(bytes + at, (gssize)(size - at)) > 0x10FFFF)
            return at;
        at += g_utf8_skip[(guchar)bytes[at]];
    }
    return size;
}

/* Without a BOM, UTF-16 shows in its upper bytes: nearly all are those of Latin or Arabic. */
static bool looks_like_utf16(const char *bytes, size_t size, size_t upper) {
    size_t likely = 0;
    for (size_t i = 0; i + 1 < size; i += 2) {
        char byte = bytes[i + upper];
        likely += (byte == 0x00 && bytes[i + 1 - upper] != 0) || byte == 0x06;
    }
    return size % 2 == 0 && likely * 5 >= size / 2 * 4;
}

static bool has_control_bytes(const char *bytes, size_t size) {
    for (size_t i = 0; i < size; i++) {
        if ((guchar)bytes[i] < ' ' && !g_ascii_isspace(bytes[i]) && bytes[i] != '\v')
            return true;
    }
    return false;
}

/* Damaged UTF-8 is still mostly valid sequences. Western code pages have their upper bytes alone
 * inside Latin words, where Arabic has them in runs. */
static bool looks_like_windows_1256(const char *bytes, size_t size) {
    size_t upper = 0, in_sequences = 0, letters = 0, beside_latin = 0;
    for (size_t i = 0; i < size; i++) {
        guchar byte = (guchar)bytes[i];
        if (byte < 0x80)
            continue;
        upper++;
        if (g_utf8_get_char_validated(bytes + i, (gssize)(size - i)) <= 0x10FFFF)
            in_sequences += g_utf8_skip[byte];
        letters += byte >= 0xC1 && byte <= 0xED;
        beside_latin += (i > 0 && g_ascii_isalpha(bytes[i - 1])) ||
                        (i + 1 < size && g_ascii_isalpha(bytes[i + 1]));
    }
    return in_sequences * 2 < upper && letters * 2 > upper && beside_latin * 2 < upper;
}

static char *refuse(GError **error, DecodeError code, const char *message) {
    g_set_error_literal(error, DECODE_ERROR, code, message);
    return NULL;
}

static char *convert(const char *bytes, size_t size, size_t *length, const TextFormat *format,
                     GError **error) {
    gsize read = 0, written = 0;
    const char *encoding = encoding_name(format->encoding);
    g_autofree char *text =
        g_convert(bytes, (gssize)size, "UTF-8", encoding, &read, &written, NULL);
    if (text == NULL || read != size || strlen(text) != written) {
        g_set_error(error, DECODE_ERROR, DECODE_ERROR_BINARY, _("it is damaged %s text"), encoding);
        return NULL;
    }
    *length = written;
    return g_steal_pointer(&text);
}

static char *to_utf8(const char *bytes, size_t size, size_t *length, TextFormat *format,
                     GError **error) {
    if (starts_with(bytes, size, "\xFF\xFE\0\0", 4) || starts_with(bytes, size, "\0\0\xFE\xFF", 4))
        return refuse(error, DECODE_ERROR_BINARY, _("it is UTF-32 text; save it as UTF-8"));
    if (starts_with(bytes, size, "\xFF\xFE", 2) || starts_with(bytes, size, "\xFE\xFF", 2)) {
        format->encoding = bytes[0] == '\xFF' ? ENCODING_UTF16LE : ENCODING_UTF16BE;
        format->has_bom = true;
        return convert(bytes + 2, size - 2, length, format, error);
    }
    if (memchr(bytes, 0, size) != NULL) {
        bool is_little = looks_like_utf16(bytes, size, 1);
        if (!is_little && !looks_like_utf16(bytes, size, 0))
            return refuse(error, DECODE_ERROR_BINARY, _("it is a binary file, not text"));
        format->encoding = is_little ? ENCODING_UTF16LE : ENCODING_UTF16BE;
        return convert(bytes, size, length, format, error);
    }

    format->has_bom = starts_with(bytes, size, "\xEF\xBB\xBF", 3);
    *length = valid_length(bytes, size);
    if (*length == size) {
        size_t skipped = format->has_bom ? 3 : 0;
        *length -= skipped;
        return g_strndup(bytes + skipped, *length);
    }
    if (has_control_bytes(bytes, size))
        return refuse(error, DECODE_ERROR_BINARY, _("it is a binary file, not text"));
    if (format->has_bom || !looks_like_windows_1256(bytes, size))
        return refuse(error, DECODE_ERROR_ENCODING,
                      _("it is not valid UTF-8, UTF-16 or Windows-1256 text; save it as UTF-8"));
    format->encoding = ENCODING_WINDOWS_1256;
    return convert(bytes, size, length, format, error);
}

static LineEnd normalize_line_ends(char *text, size_t *length) {
    if (memchr(text, '\r', *length) == NULL)
        return LINE_END_LF;
    size_t counts[3] = {0};
    char *out = text;
    for (const char *in = text; *in != '\0'; in++) {
        bool ends_line = *in == '\r' || *in == '\n';
        if (ends_line) {
            LineEnd kind = *in == '\n' ? LINE_END_LF : in[1] == '\n' ? LINE_END_CRLF : LINE_END_CR;
            counts[kind]++;
            in += kind == LINE_END_CRLF;
        }
        *out++ = ends_line ? '\n' : *in;
    }
    *out = '\0';
    *length = (size_t)(out - text);
    LineEnd commonest = counts[LINE_END_CRLF] > counts[LINE_END_LF] ? LINE_END_CRLF : LINE_END_LF;
    return counts[LINE_END_CR] > counts[commonest] ? LINE_END_CR : commonest;
}

char *text_decode(const char *bytes, size_t size, size_t *length, TextFormat *format,
                  GError **error) {
    *format = (TextFormat){0};
    *length = 0;
    char *text = to_utf8(size == 0 ? "" : bytes, size, length, format, error);
    if (text != NULL)
        format->line_end = normalize_line_ends(text, length);
    return text;
}
