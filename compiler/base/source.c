#include "base/source.h"

#include <errno.h>
#include <stdio.h>
#include <sys/stat.h>

#include "base/i18n.h"

#define PADDING 8
/* Keeps every position of a compilation within 32 bits, and its memory within reason. */
#define SOURCES_MAX_BYTES (4 * (uint64_t)SOURCE_MAX_BYTES)

static uint32_t next_base(const SourceSet *sources) {
    if (sources->files.count == 0)
        return 1;
    const SourceFile *last = VEC_LAST(sources->files);
    return last->base + last->length + 2; /* so that the end of a file is still in it */
}

static void index_lines(Arena *arena, SourceFile *file) {
    VEC(uint32_t) starts = {0};
    const char *end = file->text + file->length;
    for (const char *line = file->text; line != NULL;) {
        VEC_PUSH(arena, starts, (uint32_t)(line - file->text));
        line = memchr(line, '\n', (size_t)(end - line));
        if (line != NULL)
            line++;
    }
    file->line_starts = starts.items;
    file->line_count = starts.count;
}

static SourceFile *add_file(SourceSet *sources, const char *path, const char *text, size_t length) {
    char *copy = arena_alloc_raw(&sources->arena, length + PADDING);
    memset(mempcpy(copy, text, length), 0, PADDING);

    SourceFile *file = ARENA_NEW(&sources->arena, SourceFile);
    file->path = arena_strdup(&sources->arena, path);
    file->text = copy;
    file->length = (uint32_t)length;
    file->base = next_base(sources);
    index_lines(&sources->arena, file);
    VEC_PUSH(&sources->arena, sources->files, file);
    return file;
}

static void set_canonical(SourceSet *sources, SourceFile *file, const char *canonical) {
    file->canonical = arena_strdup(&sources->arena, canonical);
    *map_slot(&sources->arena, &sources->by_path, g_str_hash(canonical)) = file;
}

static const SourceFile *find_loaded(const SourceSet *sources, const char *canonical) {
    if (map_get(&sources->by_path, g_str_hash(canonical)) == NULL)
        return NULL;
    VEC_EACH(i, sources->files) {
        if (g_strcmp0(sources->files.items[i]->canonical, canonical) == 0)
            return sources->files.items[i];
    }
    return NULL;
}

const SourceFile *source_add_text(SourceSet *sources, const char *path, const char *text,
                                  size_t length, bool is_library) {
    SourceFile *file = add_file(sources, path, text, length);
    file->is_library = is_library;
    if (!is_library) {
        g_autofree char *canonical = g_canonicalize_filename(path, NULL);
        set_canonical(sources, file, canonical);
    }
    return file;
}

/* Stops at the limit, since the path may be a pipe or a device with no end. */
static GString *read_bytes(const char *path, size_t limit, GError **error) {
    FILE *stream = fopen(path, "rbe");
    int failure = errno;
    g_autoptr(GString) bytes = g_string_new(NULL);
    if (stream != NULL) {
        struct stat status;
        size_t expected = fstat(fileno(stream), &status) == 0 ? (size_t)status.st_size : 0;
        for (size_t step = MIN(expected, limit) + 4096; !feof(stream) && !ferror(stream);) {
            size_t used = bytes->len;
            g_string_set_size(bytes, used + step);
            g_string_set_size(bytes, used + fread(bytes->str + used, 1, step, stream));
            if (bytes->len > limit)
                break;
        }
        failure = ferror(stream) ? errno : 0;
        fclose(stream);
    }
    if (failure != 0) {
        g_set_error_literal(error, G_FILE_ERROR, g_file_error_from_errno(failure),
                            i18n_strerror(failure));
        return NULL;
    }
    if (bytes->len > limit) {
        g_set_error(error, G_FILE_ERROR, G_FILE_ERROR_NOMEM,
                    _("a source file may have %s MiB at most, and %s MiB with all it includes"),
                    NUMBER(SOURCE_MAX_BYTES >> 20), NUMBER(SOURCES_MAX_BYTES >> 20));
        return NULL;
    }
    return g_steal_pointer(&bytes);
}

/* Keeps the text up to the first bad byte, so that a diagnostic can point at it. */
static void keep_valid_start(SourceSet *sources, const char *path, const char *bytes, size_t size) {
    TextFormat format;
    size_t length;
    g_autofree char *valid = text_decode(bytes, size, &length, &format, NULL);
    if (valid == NULL)
        return;
    g_autofree char *text = g_strconcat(valid, "\uFFFD", NULL);
    const SourceFile *file = add_file(sources, path, text, strlen(text));
    sources->undecodable = span_in(file, (uint32_t)length, file->length);
}

static SourceFile *load_from_disk(SourceSet *sources, const char *path, GError **error) {
    size_t room = SOURCES_MAX_BYTES - MIN(SOURCES_MAX_BYTES, next_base(sources));
    g_autoptr(GString) bytes = read_bytes(path, MIN(room, SOURCE_MAX_BYTES), error);
    if (bytes == NULL)
        return NULL;
    TextFormat format;
    size_t length;
    g_autofree char *text = text_decode(bytes->str, bytes->len, &length, &format, error);
    if (text == NULL) {
        if (g_error_matches(*error, DECODE_ERROR, DECODE_ERROR_ENCODING))
            keep_valid_start(sources, path, bytes->str, length);
        return NULL;
    }
    SourceFile *file = add_file(sources, path, text, length);
    file->format = format;
    if (length != bytes->len || format.encoding != ENCODING_UTF8) {
        file->saved = arena_copy(&sources->arena, bytes->str, bytes->len);
        file->saved_size = bytes->len;
    }
    return file;
}

static const char *find_overlay(const SourceSet *sources, const char *canonical) {
    return sources->overlays != NULL ? g_hash_table_lookup(sources->overlays, canonical) : NULL;
}

const SourceFile *source_load(SourceSet *sources, const char *path, GError **error) {
    sources->undecodable = (Span){0};
    g_autofree char *canonical = g_canonicalize_filename(path, NULL);
    const SourceFile *loaded = find_loaded(sources, canonical);
    if (loaded != NULL)
        return loaded;

    g_autoptr(GError) cause = NULL;
    const char *overlay = find_overlay(sources, canonical);
    SourceFile *file = overlay != NULL ? add_file(sources, path, overlay, strlen(overlay))
                                       : load_from_disk(sources, path, &cause);
    if (file == NULL) {
        g_autofree char *shown = g_utf8_make_valid(path, -1);
        g_set_error(error, cause->domain, cause->code, _("cannot read `%s`: %s"), shown,
                    cause->message);
        return NULL;
    }
    set_canonical(sources, file, canonical);
    return file;
}

bool source_exists(const SourceSet *sources, const char *path) {
    g_autofree char *canonical = g_canonicalize_filename(path, NULL);
    return find_overlay(sources, canonical) != NULL || g_file_test(path, G_FILE_TEST_IS_REGULAR);
}

void source_set_free(SourceSet *sources) {
    arena_free(&sources->arena);
    *sources = (SourceSet){0};
}

const SourceFile *source_file_at(const SourceSet *sources, uint32_t position) {
    if (position == 0 || position >= next_base(sources))
        return NULL;
    uint32_t low = 0, high = sources->files.count;
    while (high - low > 1) {
        uint32_t middle = low + (high - low) / 2;
        *(sources->files.items[middle]->base <= position ? &low : &high) = middle;
    }
    return sources->files.items[low];
}

Location source_locate(const SourceSet *sources, uint32_t position) {
    const SourceFile *file = source_file_at(sources, position);
    if (file == NULL)
        return (Location){0};
    uint32_t offset = MIN(position - file->base, file->length);
    uint32_t low = 0, high = file->line_count;
    while (high - low > 1) {
        uint32_t middle = low + (high - low) / 2;
        *(file->line_starts[middle] <= offset ? &low : &high) = middle;
    }
    return (Location){file, low + 1, offset - file->line_starts[low] + 1, offset};
}

const char *source_line(const SourceFile *file, uint32_t line, uint32_t *length) {
    uint32_t start = file->line_starts[line - 1];
    *length = (line < file->line_count ? file->line_starts[line] - 1 : file->length) - start;
    return file->text + start;
}

const char *source_span_text(const SourceSet *sources, Span span, uint32_t *length) {
    const SourceFile *file = source_file_at(sources, span.start);
    *length = 0;
    if (file == NULL || span.end <= span.start)
        return "";
    uint32_t start = MIN(span.start - file->base, file->length);
    *length = MIN(span.end - file->base, file->length) - start;
    return file->text + start;
}

static bool saved_has(const SourceFile *file, size_t at, char ascii) {
    Encoding encoding = file->format.encoding;
    if (encoding != ENCODING_UTF16LE && encoding != ENCODING_UTF16BE)
        return at < file->saved_size && file->saved[at] == ascii;
    size_t lower = encoding == ENCODING_UTF16BE;
    return at + 1 < file->saved_size && file->saved[at + lower] == ascii &&
           file->saved[at + 1 - lower] == 0;
}

size_t source_saved_offset(const SourceFile *file, uint32_t offset) {
    if (file->saved == NULL)
        return offset;
    Encoding encoding = file->format.encoding;
    size_t unit = encoding == ENCODING_UTF16LE || encoding == ENCODING_UTF16BE ? 2 : 1;
    size_t at = !file->format.has_bom ? 0 : unit == 2 ? 2 : 3;
    for (const char *c = file->text; c < file->text + offset; c = g_utf8_next_char(c)) {
        size_t size = (size_t)g_utf8_skip[(guchar)*c];
        if (*c == '\n' && saved_has(file, at, '\r') && saved_has(file, at + unit, '\n'))
            at += unit;
        at += encoding == ENCODING_UTF8 ? size : size == 4 ? 4 : unit;
    }
    return at;
}
