/* Help with typing that never gets in the way: someone who types every bracket and every space of a
 * program ends with exactly that program. A closer that we added is typed over, even from the line
 * above it, and indentation typed in full replaces ours.
 *
 * Brackets are logical characters: `(` opens in both directions, and is only drawn mirrored. */
#include "typing.h"

#include "text.h"

#define MAX_LINES_BACK 1000

static const char OPENERS[] = "([{\"'";
static const char CLOSERS[] = ")]}\"'";

struct Typing {
    MijharCodeView *view;
    GtkTextBuffer *buffer;
    GPtrArray *closers; /* a mark before each closer that we added, the innermost last */
    int indented_at;    /* the offset just past the indentation that we last added, or -1 */
    int indent_length;
    int typed_spaces; /* since then */
};

Typing *typing_new(MijharCodeView *view) {
    Typing *typing = g_new0(Typing, 1);
    typing->view = view;
    typing->buffer = gtk_text_view_get_buffer(GTK_TEXT_VIEW(view));
    typing->closers = g_ptr_array_new();
    typing->indented_at = -1;
    return typing;
}

void typing_free(Typing *typing) {
    g_ptr_array_unref(typing->closers);
    g_free(typing);
}

static gboolean is_one_of(gunichar character, const char *set) {
    return character != 0 && character < 0x80 && strchr(set, character) != NULL;
}

static char closer_for(gunichar opener) {
    return is_one_of(opener, OPENERS) ? CLOSERS[strchr(OPENERS, opener) - OPENERS] : '\0';
}

static void forget_closer(Typing *typing) {
    gtk_text_buffer_delete_mark(typing->buffer,
                                g_ptr_array_steal_index(typing->closers, typing->closers->len - 1));
}

/* The innermost closer of ours that is still ahead of the caret. */
static gboolean find_closer(Typing *typing, GtkTextIter *closer) {
    GtkTextIter caret = buffer_caret(typing->buffer);
    for (GPtrArray *marks = typing->closers; marks->len > 0; forget_closer(typing)) {
        gtk_text_buffer_get_iter_at_mark(typing->buffer, closer, marks->pdata[marks->len - 1]);
        if (gtk_text_iter_compare(closer, &caret) >= 0 &&
            is_one_of(gtk_text_iter_get_char(closer), CLOSERS))
            return TRUE;
    }
    return FALSE;
}

static gboolean is_in_indentation(const GtkTextIter *place) {
    GtkTextIter end = iter_indent_end(place);
    return gtk_text_iter_compare(place, &end) <= 0;
}

/* That of the line which opened all the brackets that close on this one, up to a place. `closing`
 * more are about to. */
static char *indentation_of(Typing *typing, const GtkTextIter *place, int closing) {
    ProseSyntax syntax = mijhar_code_view_get_syntax(typing->view);
    GtkTextIter end = *place, start;
    for (int lines = 0;; lines++) {
        start = iter_line_start(&end);
        g_autofree char *text = gtk_text_iter_get_slice(&start, &end);
        closing = prose_open_brackets_before(syntax, text, closing);
        if (closing == 0)
            return g_strndup(text, strspn(text, " \t"));
        end = start;
        if (lines == MAX_LINES_BACK || !gtk_text_iter_backward_char(&end))
            break;
    }
    start = iter_line_start(place);
    end = iter_indent_end(place);
    return gtk_text_iter_get_slice(&start, &end);
}

static gboolean is_escaped(const GtkTextIter *place) {
    gboolean escaped = FALSE;
    for (GtkTextIter at = *place; iter_previous_char(&at) == '\\'; gtk_text_iter_backward_char(&at))
        escaped = !escaped;
    return escaped;
}

static gboolean type_over(Typing *typing, gunichar character) {
    GtkTextIter caret = buffer_caret(typing->buffer), closer;
    if (!find_closer(typing, &closer) || gtk_text_iter_get_char(&closer) != character ||
        is_escaped(&caret))
        return FALSE;
    if (is_one_of(character, ")]}") && mijhar_code_view_is_in_prose(typing->view, &caret))
        return FALSE;
    if (!gtk_text_iter_equal(&caret, &closer)) {
        GtkTextIter start = iter_line_start(&caret), next = iter_line_end(&caret);
        GtkTextIter content = iter_indent_end(&caret);
        gboolean is_blank = gtk_text_iter_equal(&content, &next);
        gtk_text_iter_forward_line(&next);
        content = iter_indent_end(&next);
        if (!gtk_text_iter_equal(&content, &closer) || !gtk_text_iter_ends_line(&caret))
            return FALSE;
        gtk_text_buffer_delete(typing->buffer, is_blank ? &start : &caret,
                               is_blank ? &next : &content);
        find_closer(typing, &closer);
    }
    gtk_text_iter_forward_char(&closer);
    gtk_text_buffer_place_cursor(typing->buffer, &closer);
    forget_closer(typing);
    return TRUE;
}

static gboolean surround_selection(Typing *typing, char opener) {
    GtkTextIter start, end;
    gtk_text_buffer_get_selection_bounds(typing->buffer, &start, &end);
    int first = gtk_text_iter_get_offset(&start), last = gtk_text_iter_get_offset(&end);
    gtk_text_buffer_insert(typing->buffer, &end, (char[]){closer_for(opener)}, 1);
    gtk_text_buffer_get_iter_at_offset(typing->buffer, &start, first);
    gtk_text_buffer_insert(typing->buffer, &start, &opener, 1);
    gtk_text_buffer_get_iter_at_offset(typing->buffer, &end, last + 1);
    gtk_text_buffer_select_range(typing->buffer, &end, &start);
    return TRUE;
}

static gboolean open_pair(Typing *typing, char opener) {
    if (gtk_text_buffer_get_has_selection(typing->buffer))
        return is_one_of(opener, "([{") && surround_selection(typing, opener);
    GtkTextIter caret = buffer_caret(typing->buffer);
    gunichar next = gtk_text_iter_get_char(&caret), previous = iter_previous_char(&caret);
    gboolean has_room = next == 0 || g_unichar_isspace(next) || is_one_of(next, ")]}.,;") ||
                        next == U'،' || next == U'؛';
    gboolean is_apostrophe = is_one_of(opener, "\"'") && is_word_character(previous);
    if (!has_room || is_apostrophe || mijhar_code_view_is_in_prose(typing->view, &caret))
        return FALSE;
    gtk_text_buffer_insert(typing->buffer, &caret, (char[]){opener, closer_for(opener)}, 2);
    gtk_text_iter_backward_char(&caret);
    gtk_text_buffer_place_cursor(typing->buffer, &caret);
    g_ptr_array_add(typing->closers,
                    gtk_text_buffer_create_mark(typing->buffer, NULL, &caret, FALSE));
    return TRUE;
}

/* A closing brace that starts a line goes under the line that opened it. */
static void outdent(Typing *typing) {
    GtkTextIter caret = buffer_caret(typing->buffer), start = iter_line_start(&caret);
    if (!is_in_indentation(&caret) || gtk_text_iter_equal(&start, &caret) ||
        gtk_text_buffer_get_has_selection(typing->buffer))
        return;
    g_autofree char *indentation = indentation_of(typing, &caret, 1);
    gtk_text_buffer_delete(typing->buffer, &start, &caret);
    gtk_text_buffer_insert(typing->buffer, &start, indentation, -1);
}

/* People add a level with Tab and align with a few spaces. Whole levels of spaces after our
 * indentation are the line's own indentation, typed out. */
static void yield_to_typed_indentation(Typing *typing) {
    GtkTextIter caret = buffer_caret(typing->buffer), start = iter_line_start(&caret), end = start;
    int spaces = typing->typed_spaces;
    int width = gtk_source_view_get_tab_width(GTK_SOURCE_VIEW(typing->view));
    if (spaces == 0 || gtk_text_iter_get_offset(&caret) != typing->indented_at + spaces ||
        !is_in_indentation(&caret) || (spaces % width != 0 && spaces != typing->indent_length))
        return;
    gtk_text_iter_forward_chars(&end, gtk_text_iter_get_line_offset(&caret) - spaces);
    gtk_text_buffer_delete(typing->buffer, &start, &end);
    typing->indented_at = -1;
}

/* The Arabic layout has keys for lam-alef, which send a ligature in place of the two letters. */
static gboolean spell_out_ligature(Typing *typing, gunichar character) {
    if (character < U'ﻵ' || character > U'ﻼ')
        return FALSE;
    char ligature[8] = {0};
    g_unichar_to_utf8(character, ligature);
    g_autofree char *letters = g_utf8_normalize(ligature, -1, G_NORMALIZE_NFKC);
    gtk_text_buffer_delete_selection(typing->buffer, TRUE, TRUE);
    gtk_text_buffer_insert_at_cursor(typing->buffer, letters, -1);
    return TRUE;
}

gboolean typing_character(Typing *typing, gunichar character, gboolean pairs) {
    if (character == ' ') {
        typing->typed_spaces++;
        return FALSE;
    }
    gtk_text_buffer_begin_user_action(typing->buffer);
    yield_to_typed_indentation(typing);
    gboolean is_done =
        spell_out_ligature(typing, character) ||
        (!gtk_text_buffer_get_has_selection(typing->buffer) && type_over(typing, character)) ||
        (pairs && closer_for(character) != '\0' && open_pair(typing, character));
    if (!is_done && character == '}')
        outdent(typing);
    gtk_text_buffer_end_user_action(typing->buffer);
    typing->indented_at = -1;
    return is_done;
}

gboolean typing_backspace(Typing *typing) {
    GtkTextIter start = buffer_caret(typing->buffer), closer;
    if (gtk_text_buffer_get_has_selection(typing->buffer) || !find_closer(typing, &closer) ||
        !gtk_text_iter_equal(&start, &closer) ||
        (gunichar)closer_for(iter_previous_char(&start)) != gtk_text_iter_get_char(&closer))
        return FALSE;
    forget_closer(typing);
    gtk_text_iter_backward_char(&start);
    gtk_text_iter_forward_char(&closer);
    return gtk_text_buffer_delete_interactive(typing->buffer, &start, &closer, TRUE);
}

void typing_new_line(Typing *typing) {
    GtkTextBuffer *buffer = typing->buffer;
    gtk_text_buffer_begin_user_action(buffer);
    gtk_text_buffer_delete_selection(buffer, TRUE, TRUE);

    GtkTextIter caret = buffer_caret(buffer), start = iter_line_start(&caret);
    g_autofree char *outer = indentation_of(typing, &caret, 0);
    g_autofree char *before = g_strchomp(gtk_text_iter_get_slice(&start, &caret));
    char last = *before != '\0' ? before[strlen(before) - 1] : '\0';
    gboolean opens = is_one_of(last, "([{") && !mijhar_code_view_is_in_prose(typing->view, &caret);
    gboolean splits_pair = opens && gtk_text_iter_get_char(&caret) == (gunichar)closer_for(last);
    guint width = gtk_source_view_get_tab_width(GTK_SOURCE_VIEW(typing->view));
    g_autofree char *level = *outer == '\t' ? g_strdup("\t") : g_strnfill(width, ' ');
    g_autofree char *opening = g_strconcat("\n", outer, opens ? level : "", NULL);
    if (*before == '\0')
        gtk_text_buffer_delete(buffer, &start, &caret); /* leaves no blanks on an empty line */
    gtk_text_buffer_insert(buffer, &caret, opening, -1);

    typing->indented_at = gtk_text_iter_get_offset(&caret);
    typing->indent_length = strlen(opening) - 1;
    typing->typed_spaces = 0;
    if (splits_pair) {
        g_autofree char *closing = g_strconcat("\n", outer, NULL);
        gtk_text_buffer_insert(buffer, &caret, closing, -1);
        gtk_text_buffer_get_iter_at_offset(buffer, &caret, typing->indented_at);
        gtk_text_buffer_place_cursor(buffer, &caret);
    }
    gtk_text_buffer_end_user_action(buffer);
}

/* Where the text of a line starts; FALSE for a blank line. */
static gboolean line_content(GtkTextBuffer *buffer, int line, GtkTextIter *content) {
    gtk_text_buffer_get_iter_at_line(buffer, content, line);
    *content = iter_indent_end(content);
    return !gtk_text_iter_ends_line(content);
}

static gboolean skip_text(GtkTextIter *place, const char *ascii) {
    for (; *ascii != '\0'; ascii++, gtk_text_iter_forward_char(place))
        if (gtk_text_iter_get_char(place) != (gunichar)*ascii)
            return FALSE;
    return TRUE;
}

void typing_toggle_comment(GtkTextBuffer *buffer, const char *marker) {
    GtkTextIter start, end;
    gtk_text_buffer_get_selection_bounds(buffer, &start, &end);
    int first = gtk_text_iter_get_line(&start), last = gtk_text_iter_get_line(&end);
    if (last > first && gtk_text_iter_starts_line(&end))
        last--;

    int column = G_MAXINT;
    gboolean are_comments = TRUE;
    for (int line = first; line <= last; line++) {
        if (!line_content(buffer, line, &start))
            continue;
        column = MIN(column, gtk_text_iter_get_line_offset(&start));
        are_comments &= skip_text(&start, marker);
    }

    g_autofree char *opening = g_strconcat(marker, " ", NULL);
    gtk_text_buffer_begin_user_action(buffer);
    for (int line = first; line <= last; line++) {
        if (!line_content(buffer, line, &start))
            continue;
        if (are_comments) {
            end = start;
            skip_text(&end, opening);
            gtk_text_buffer_delete(buffer, &start, &end);
        } else {
            gtk_text_iter_set_line_offset(&start, column);
            gtk_text_buffer_insert(buffer, &start, opening, -1);
        }
    }
    gtk_text_buffer_end_user_action(buffer);
}
