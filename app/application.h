/* The application owns all that must outlive a window: the workspace, its session and the runner.
 */
#pragma once

#include <adwaita.h>

#include "app/launch.h"

#define MIJHAR_TYPE_APPLICATION (mijhar_application_get_type())
G_DECLARE_FINAL_TYPE(MijharApplication, mijhar_application, MIJHAR, APPLICATION, AdwApplication)

/* Opens the window, or hands the command line to the Mijhar that has one. Gives the exit status. */
int mijhar_application_run(const Launch *launch, int argc, char **argv);
