/* The console's text: what a program wrote, among Mijhar's own remarks. It keeps only the latest
 * part, and takes any amount of output at a bounded cost for each frame. */
#pragma once

#include <gtk/gtk.h>

#define MIJHAR_TYPE_TRANSCRIPT (mijhar_transcript_get_type())
G_DECLARE_FINAL_TYPE(MijharTranscript, mijhar_transcript, MIJHAR, TRANSCRIPT, GtkTextBuffer)

/* The tag of text that leads to the place of a failure. */
#define TRANSCRIPT_LINK "link"

MijharTranscript *mijhar_transcript_new(void);
void mijhar_transcript_clear(MijharTranscript *self);
void mijhar_transcript_feed(MijharTranscript *self, const char *bytes, gsize size);
/* The program has ended: shows all that is still held back. */
void mijhar_transcript_finish(MijharTranscript *self);
/* A line of our own. */
void mijhar_transcript_remark(MijharTranscript *self, const char *text);
/* The last lines, where a failure reports itself. */
char *mijhar_transcript_dup_tail(MijharTranscript *self);
/* Makes a link of the last place where this text stands. */
void mijhar_transcript_link(MijharTranscript *self, const char *text);
