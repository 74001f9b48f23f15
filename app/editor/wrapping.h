/* How a line of code is wrapped. GTK wraps it as prose; bidi.c hands over each layout first. */
#pragma once

#include <pango/pango.h>

/* Does nothing to a layout that has no width, or that it has seen before. */
void wrapping_prepare(PangoLayout *layout);
