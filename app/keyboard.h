/* Makes every shortcut of every window work while a layout without Latin letters is active. */
#pragma once

/* Call it once, after GTK has started. */
void keyboard_watch_windows(void);
