/* The settings of the program that Run would build. They take effect as they are changed. */
#pragma once

#include <adwaita.h>

#include "app/documents/workspace.h"

#define MIJHAR_TYPE_PROGRAM_DIALOG (mijhar_program_dialog_get_type())
G_DECLARE_FINAL_TYPE(MijharProgramDialog, mijhar_program_dialog, MIJHAR, PROGRAM_DIALOG,
                     AdwPreferencesWindow)

GtkWindow *mijhar_program_dialog_new(GtkWindow *parent, MijharWorkspace *workspace);
