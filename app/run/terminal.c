/* A small state machine over UTF-8 and the escape sequences of ECMA-48. */
#include "app/run/terminal.h"

#include <string.h>

#define REPLACEMENT "\xef\xbf\xbd"
#define ESCAPE '\033'

static void put(Terminal *terminal, const char *letter, gsize length, GString *out) {
    if (terminal->has_returned) {
        const char *line_end = memrchr(out->str, '\n', out->len);
        g_string_truncate(out, line_end != NULL ? line_end + 1 - out->str : 0);
        terminal->erases_line |= line_end == NULL;
        terminal->has_returned = FALSE;
    }
    g_string_append_len(out, letter, (gssize)length);
}

static void take_control(Terminal *terminal, char byte, GString *out) {
    if (byte == '\n') {
        terminal->has_returned = FALSE;
        g_string_append_c(out, '\n');
    } else if (byte == '\t') {
        put(terminal, "\t", 1, out);
    } else if (byte == '\r') {
        terminal->has_returned = TRUE;
    } else if (byte == ESCAPE) {
        terminal->state = TERMINAL_ESCAPE;
    } else if (byte == '\b' && out->len > 0 && out->str[out->len - 1] != '\n') {
        g_string_truncate(out, g_utf8_prev_char(out->str + out->len) - out->str);
    }
}

void terminal_finish(Terminal *terminal, GString *out) {
    if (terminal->partial_length > 0)
        put(terminal, REPLACEMENT, strlen(REPLACEMENT), out);
    terminal->partial_length = 0;
}

static void take_text(Terminal *terminal, char byte, GString *out) {
    if ((byte & 0xc0) != 0x80)
        terminal_finish(terminal, out);
    if (g_ascii_iscntrl(byte)) {
        take_control(terminal, byte, out);
        return;
    }
    terminal->partial[terminal->partial_length++] = byte;
    guint wanted = MIN(g_utf8_skip[(guchar)terminal->partial[0]], (int)sizeof terminal->partial);
    if (terminal->partial_length < wanted)
        return;
    if (g_utf8_validate_len(terminal->partial, wanted, NULL)) {
        put(terminal, terminal->partial, wanted, out);
        terminal->partial_length = 0;
    }
    terminal_finish(terminal, out);
}

static TerminalState continue_sequence(TerminalState state, char byte) {
    if (byte == ESCAPE)
        return TERMINAL_ESCAPE;
    if (state == TERMINAL_CONTROL_STRING)
        return byte == '\a' ? TERMINAL_TEXT : state;
    if (state == TERMINAL_CONTROL_SEQUENCE)
        return byte >= '@' ? TERMINAL_TEXT : state;
    if (byte == '[')
        return TERMINAL_CONTROL_SEQUENCE;
    if (byte != '\0' && strchr("]PX^_", byte) != NULL)
        return TERMINAL_CONTROL_STRING;
    return byte >= '0' ? TERMINAL_TEXT : state;
}

void terminal_feed(Terminal *terminal, const char *bytes, gsize size, GString *out) {
    for (gsize i = 0; i < size; i++) {
        /* A sequence that is never ended must not swallow the rest of the output. */
        if (bytes[i] == '\n' || ((bytes[i] & 0x80) && terminal->state != TERMINAL_CONTROL_STRING))
            terminal->state = TERMINAL_TEXT;
        if (terminal->state == TERMINAL_TEXT)
            take_text(terminal, bytes[i], out);
        else
            terminal->state = continue_sequence(terminal->state, bytes[i]);
    }
}
