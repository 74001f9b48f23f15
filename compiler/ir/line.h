/* A printed line of IR or machine code that remembers what each piece of it stands for, so that a
 * view can colour, isolate and link the pieces without parsing text. */
#pragma once

#include "base/append.h"
#include "base/source.h"

typedef enum __attribute__((packed)) PieceRole {
    PIECE_KEYWORD, /* an opcode, mnemonic or directive */
    PIECE_TYPE,
    PIECE_DEFINITION, /* `id` is the value that the line defines */
    PIECE_VALUE,      /* `id` is the value that it uses */
    PIECE_REGISTER,   /* `id` is the IR value that it holds, or 0 */
    PIECE_BLOCK,      /* `id` is the block */
    PIECE_SYMBOL,
    PIECE_NUMBER,
    PIECE_TEXT,
    PIECE_COMMENT,
} PieceRole;

/* What lies between pieces is punctuation. */
typedef struct Piece {
    uint32_t start; /* bytes into the line's text */
    uint32_t length;
    uint32_t id : 28;
    PieceRole role : 4;
} Piece;

typedef struct Line {
    uint32_t id;     /* the instruction's identity in its function, or 0 */
    uint32_t origin; /* what it copies or replaces; for machine code, its IR instruction */
    Span span;
    const char *text; /* with no indentation and no direction marks */
    const Piece *pieces;
    uint32_t piece_count;
} Line;

/* Collects the text of one line after another. */
typedef struct LineWriter {
    GString *text;
    Piece *pieces; /* NULL when only the text is wanted */
    uint32_t piece_count;
    uint32_t piece_capacity;
} LineWriter;

void line_writer_init(LineWriter *writer, bool keeps_pieces);
void line_writer_clear(LineWriter *writer);

static inline void line_put(LineWriter *writer, const char *punctuation) {
    append_text(writer->text, punctuation);
}

/* Makes a piece of all that was written since the text had `start` bytes. */
static inline void line_mark(LineWriter *writer, size_t start, PieceRole role, uint32_t id) {
    if (writer->pieces == NULL)
        return;
    if (G_UNLIKELY(writer->piece_count == writer->piece_capacity))
        writer->pieces = g_renew(Piece, writer->pieces, writer->piece_capacity *= 2);
    writer->pieces[writer->piece_count++] =
        (Piece){(uint32_t)start, (uint32_t)(writer->text->len - start), id, role};
}

void line_put_piece(LineWriter *writer, PieceRole role, uint32_t id, const char *text);
/* Forgets what was written. */
void line_restart(LineWriter *writer);
/* Moves the text alone into the arena. */
const char *line_finish_text(LineWriter *writer, Arena *arena);
/* Moves what was written into the arena. The caller sets `id`, `origin` and `span`. */
Line *line_finish(LineWriter *writer, Arena *arena);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(LineWriter, line_writer_clear)
