/* Text as people save it: the one place where bytes become UTF-8 with LF line ends. */
#pragma once

#include <glib.h>
#include <stdbool.h>

typedef enum Encoding {
    ENCODING_UTF8,
    ENCODING_UTF16LE,
    ENCODING_UTF16BE,
    ENCODING_WINDOWS_1256,
} Encoding;

typedef enum LineEnd {
    LINE_END_LF,
    LINE_END_CRLF,
    LINE_END_CR,
} LineEnd;

typedef struct TextFormat {
    Encoding encoding;
    bool has_bom;
    LineEnd line_end; /* the commonest */
} TextFormat;

#define DECODE_ERROR (decode_error_quark())
GQuark decode_error_quark(void);

typedef enum DecodeError {
    DECODE_ERROR_BINARY,
    DECODE_ERROR_ENCODING,
} DecodeError;

/* The name that iconv and people know it by. */
const char *encoding_name(Encoding encoding);

/* Valid UTF-8 with no BOM, CR or NUL, to be freed with g_free. On failure the error says why, with
 * no file name, and `length` is the offset of the first bad byte. */
char *text_decode(const char *bytes, size_t size, size_t *length, TextFormat *format,
                  GError **error);
