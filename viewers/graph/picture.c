/* Graphs as SVG, PNG, PDF and DOT. Each is made in memory and then written at once. */
#include "viewers/graph/picture.h"

#include <cairo-pdf.h>
#include <cairo-svg.h>
#include <math.h>

#include "driver/files.h"
#include "viewers/graph/paint.h"

#define IMAGE_SCALE 2.0
#define IMAGE_MAX_SIDE 32000.0
#define IMAGE_MAX_PIXELS 40e6
#define PDF_MAX_SIDE 14400.0 /* what readers accept */
#define SVG_MAX_SIDE 4e6     /* within Cairo's coordinates */

static double scale_within(const Layout *layout, double side) {
    return side / MAX(layout->width, layout->height);
}

static void draw(cairo_surface_t *surface, Graph *graph, const Layout *layout, double scale) {
    cairo_t *cr = cairo_create(surface);
    cairo_set_source_rgb(cr, 1, 1, 1);
    cairo_paint(cr);
    cairo_scale(cr, scale, scale);
    g_autoptr(Painter) painter = painter_new();
    painter_draw(painter, cr, &(Scene){.graph = graph, .layout = layout});
    cairo_destroy(cr);
}

cairo_surface_t *picture_render(Graph *graph, const Layout *layout) {
    double scale = MIN(IMAGE_SCALE, scale_within(layout, IMAGE_MAX_SIDE));
    scale = MIN(scale, sqrt(IMAGE_MAX_PIXELS / (layout->width * layout->height)));
    cairo_surface_t *surface = cairo_image_surface_create(
        CAIRO_FORMAT_ARGB32, (int)ceil(layout->width * scale), (int)ceil(layout->height * scale));
    draw(surface, graph, layout, scale);
    return surface;
}

static cairo_status_t append_bytes(void *out, const unsigned char *data, unsigned length) {
    g_string_append_len(out, (const char *)data, length);
    return CAIRO_STATUS_SUCCESS;
}

static cairo_status_t close_surface(cairo_surface_t *surface) {
    cairo_surface_finish(surface);
    cairo_status_t status = cairo_surface_status(surface);
    cairo_surface_destroy(surface);
    return status;
}

static cairo_status_t write_png(GString *out, Graph *graph) {
    g_autoptr(Layout) layout = layout_new(graph);
    cairo_surface_t *surface = picture_render(graph, layout);
    cairo_status_t status = cairo_surface_write_to_png_stream(surface, append_bytes, out);
    cairo_surface_destroy(surface);
    return status;
}

static cairo_status_t write_svg(GString *out, Graph *graph) {
    g_autoptr(Layout) layout = layout_new(graph);
    double scale = MIN(1, scale_within(layout, SVG_MAX_SIDE));
    cairo_surface_t *surface = cairo_svg_surface_create_for_stream(
        append_bytes, out, ceil(layout->width * scale), ceil(layout->height * scale));
    draw(surface, graph, layout, scale);
    return close_surface(surface);
}

static cairo_status_t write_pdf(GString *out, Graph *graph) {
    g_autoptr(Layout) layout = layout_new(graph);
    double scale = MIN(1, scale_within(layout, PDF_MAX_SIDE));
    cairo_surface_t *surface = cairo_pdf_surface_create_for_stream(
        append_bytes, out, ceil(layout->width * scale), ceil(layout->height * scale));
    g_autofree char *title = graph_title(graph);
    cairo_pdf_surface_set_metadata(surface, CAIRO_PDF_METADATA_TITLE, title);
    draw(surface, graph, layout, scale);
    return close_surface(surface);
}

static cairo_status_t write_dot(GString *out, Graph *graph) {
    picture_write_dot(out, graph);
    return CAIRO_STATUS_SUCCESS;
}

static const struct {
    const char *extension;
    cairo_status_t (*write)(GString *out, Graph *graph);
} formats[] = {{".svg", write_svg}, {".png", write_png}, {".pdf", write_pdf}, {".dot", write_dot}};

static gboolean refuse(const char *path, GIOErrorEnum code, const char *reason, GError **error) {
    g_autofree char *name = g_filename_display_name(path);
    g_set_error(error, G_IO_ERROR, code, _("cannot export to `%s`: %s"), name, reason);
    return FALSE;
}

gboolean picture_save(Graph *graph, const char *path, GError **error) {
    g_autofree char *lowered = g_ascii_strdown(path, -1);
    for (size_t i = 0; i < G_N_ELEMENTS(formats); i++) {
        if (!g_str_has_suffix(lowered, formats[i].extension))
            continue;
        if (graph->node_count == 0)
            return refuse(path, G_IO_ERROR_NOT_FOUND,
                          _("the function has been removed by this step"), error);
        g_autoptr(GString) contents = g_string_new(NULL);
        cairo_status_t status = formats[i].write(contents, graph);
        if (status != CAIRO_STATUS_SUCCESS)
            return refuse(path, G_IO_ERROR_FAILED, cairo_status_to_string(status), error);
        return files_write(path, contents->str, contents->len, false, error);
    }
    return refuse(path, G_IO_ERROR_NOT_SUPPORTED,
                  _("the name must end in `.svg`, `.png`, `.pdf` or `.dot`"), error);
}

gboolean graph_export(const GraphRequest *request, const char *path, GError **error) {
    g_autoptr(Graph) graph = graph_new(request, NULL);
    return picture_save(graph, path, error);
}
