#include "ir/line.h"

void line_writer_init(LineWriter *writer, bool keeps_pieces) {
    writer->text = g_string_new(NULL);
    writer->pieces = keeps_pieces ? g_array_new(FALSE, FALSE, sizeof(Piece)) : NULL;
}

void line_writer_clear(LineWriter *writer) {
    if (writer->text != NULL)
        g_string_free(writer->text, TRUE);
    if (writer->pieces != NULL)
        g_array_unref(writer->pieces);
    *writer = (LineWriter){0};
}

void line_put(LineWriter *writer, const char *punctuation) {
    /* Texts are a few bytes long, and GLib takes three calls to append one. */
    GString *text = writer->text;
    char *out = text->str + text->len, *last = text->str + text->allocated_len - 1;
    while (*punctuation != '\0' && out < last)
        *out++ = *punctuation++;
    *out = '\0';
    text->len = (size_t)(out - text->str);
    if (*punctuation != '\0')
        g_string_append(text, punctuation);
}

void line_mark(LineWriter *writer, size_t start, PieceRole role, uint32_t id) {
    if (writer->pieces == NULL)
        return;
    Piece piece = {(uint32_t)start, (uint32_t)(writer->text->len - start), id, role};
    g_array_append_val(writer->pieces, piece);
}

void line_put_piece(LineWriter *writer, PieceRole role, uint32_t id, const char *text) {
    size_t start = writer->text->len;
    line_put(writer, text);
    line_mark(writer, start, role, id);
}

Line *line_finish(LineWriter *writer, Arena *arena) {
    Line *line = ARENA_NEW(arena, Line);
    line->text = arena_strndup(arena, writer->text->str, writer->text->len);
    g_string_truncate(writer->text, 0);
    if (writer->pieces != NULL) {
        line->piece_count = writer->pieces->len;
        line->pieces = arena_copy(arena, writer->pieces->data, line->piece_count * sizeof(Piece));
        g_array_set_size(writer->pieces, 0);
    }
    return line;
}
