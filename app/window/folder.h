/* The workspace's folder as a tree, with a check box beside each source that may be part of its
 * program.
 *
 * Signals: file-activated (GFile) */
#pragma once

#include <adwaita.h>

#include "app/documents/workspace.h"

#define MIJHAR_TYPE_FOLDER (mijhar_folder_get_type())
G_DECLARE_FINAL_TYPE(MijharFolder, mijhar_folder, MIJHAR, FOLDER, AdwBin)

/* Once. */
void mijhar_folder_set_workspace(MijharFolder *self, MijharWorkspace *workspace);
