#include "ir/line.h"

#define USUAL_PIECES 16

void line_writer_init(LineWriter *writer, bool keeps_pieces) {
    *writer = (LineWriter){g_string_new(NULL), keeps_pieces ? g_new(Piece, USUAL_PIECES) : NULL,
                           .piece_capacity = USUAL_PIECES};
}

void line_writer_clear(LineWriter *writer) {
    if (writer->text != NULL)
        g_string_free(writer->text, TRUE);
    g_free(writer->pieces);
    *writer = (LineWriter){0};
}

void line_put_piece(LineWriter *writer, PieceRole role, uint32_t id, const char *text) {
    size_t start = writer->text->len;
    line_put(writer, text);
    line_mark(writer, start, role, id);
}

void line_restart(LineWriter *writer) {
    append_end(writer->text, writer->text->str);
    writer->piece_count = 0;
}

const char *line_finish_text(LineWriter *writer, Arena *arena) {
    const char *text = arena_copy(arena, writer->text->str, writer->text->len + 1);
    line_restart(writer);
    return text;
}

Line *line_finish(LineWriter *writer, Arena *arena) {
    Line *line = ARENA_NEW(arena, Line);
    line->piece_count = writer->piece_count;
    line->pieces = arena_copy(arena, writer->pieces, line->piece_count * sizeof(Piece));
    line->text = line_finish_text(writer, arena);
    return line;
}
