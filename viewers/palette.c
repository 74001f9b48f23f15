/* The shared colours. The inks are drawn from the GNOME palette. */
#include "viewers/palette.h"

#include <math.h>

/* For a light background, then a dark one. */
static const guint32 inks[][2] = {
    [INK_BACKGROUND] = {0xffffff, 0x1e1e1e}, [INK_TEXT] = {0x241f31, 0xe8e6e3},
    [INK_DIM] = {0x6f6e74, 0x9a9996},        [INK_BLUE] = {0x1a5fb4, 0x78aeed},
    [INK_GREEN] = {0x1b7a4a, 0x6fdc9a},      [INK_RED] = {0xc01c28, 0xff7b6e},
    [INK_ORANGE] = {0xb34700, 0xffb366},     [INK_PURPLE] = {0x813d9c, 0xd69ae0},
    [INK_TEAL] = {0x12737d, 0x5bc8c4},       [INK_BROWN] = {0x865e3c, 0xd9b98f},
    [INK_PINK] = {0xb02a76, 0xf590c4},
};

/* Neighbours are far apart in hue. Plain red and green are left to the diffs. */
static const guint32 line_colours[PALETTE_LINE_COLOURS] = {
    0x2ec2b3, 0xf5c211, 0x9d7bea, 0xff9348, 0x4fb3e8, 0xa8c93a, 0xe66fc0, 0xb5835a,
};

static GdkRGBA from_rgb(guint32 rgb, float alpha) {
    return (GdkRGBA){(float)(rgb >> 16) / 255, (float)(rgb >> 8 & 0xff) / 255,
                     (float)(rgb & 0xff) / 255, alpha};
}

GdkRGBA palette_wash(Ink ink, float alpha, gboolean dark) {
    return from_rgb(inks[ink][dark != FALSE], alpha);
}

GdkRGBA palette_ink(Ink ink, gboolean dark) {
    return palette_wash(ink, 1, dark);
}

char *palette_markup(Ink ink, gboolean dark, const char *text) {
    return g_markup_printf_escaped("<span color='#%06x' weight='bold'>%s</span>",
                                   inks[ink][dark != FALSE], text);
}

Ink palette_piece_ink(PieceRole role) {
    static const Ink by_role[] = {
        [PIECE_KEYWORD] = INK_PURPLE, [PIECE_TYPE] = INK_TEAL,     [PIECE_DEFINITION] = INK_BLUE,
        [PIECE_VALUE] = INK_BLUE,     [PIECE_REGISTER] = INK_TEAL, [PIECE_BLOCK] = INK_BROWN,
        [PIECE_SYMBOL] = INK_PINK,    [PIECE_NUMBER] = INK_ORANGE, [PIECE_TEXT] = INK_GREEN,
        [PIECE_COMMENT] = INK_DIM,
    };
    return by_role[role];
}

Ink palette_change_ink(ChangeKind kind) {
    static const Ink by_kind[] = {
        [CHANGE_ADDED] = INK_GREEN,        [CHANGE_REMOVED] = INK_RED,
        [CHANGE_MOVED] = INK_PURPLE,       [CHANGE_REWRITTEN] = INK_ORANGE,
        [CHANGE_BLOCK_ADDED] = INK_GREEN,  [CHANGE_BLOCK_REMOVED] = INK_RED,
        [CHANGE_BLOCK_MOVED] = INK_PURPLE,
    };
    return by_kind[kind];
}

GdkRGBA palette_piece(PieceRole role, gboolean dark) {
    return palette_ink(palette_piece_ink(role), dark);
}

GdkRGBA palette_source_line(guint line, gboolean dark) {
    return from_rgb(line_colours[line % PALETTE_LINE_COLOURS], dark ? 0.10F : 0.11F);
}

GdkRGBA palette_selection(gboolean dark) {
    return from_rgb(0x3584e4, dark ? 0.36F : 0.26F);
}

GdkRGBA palette_heat(guint64 count, guint64 most, gboolean dark) {
    if (count == 0 || most == 0)
        return (GdkRGBA){0};
    /* Counts span orders of magnitude, so the scale is logarithmic. */
    float heat = (float)(log1p((double)MIN(count, most)) / log1p((double)most));
    return (GdkRGBA){0.97F - 0.06F * heat, 0.80F - 0.62F * heat, 0.15F,
                     (dark ? 0.10F : 0.12F) + 0.33F * heat};
}
