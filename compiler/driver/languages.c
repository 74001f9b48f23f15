#include "driver/languages.h"

#include "baa/baa.h"
#include "c/c.h"
#include "driver/ir_language.h"
#include "minirust/minirust.h"
#include "yapl/yapl.h"

static const Language *const languages[] = {
    &baa_language, &c_language, &minirust_language, &ir_language, &yapl_language,
};

const Language *language_at(uint32_t index) {
    return index < G_N_ELEMENTS(languages) ? languages[index] : NULL;
}

const Language *language_by_id(const char *id) {
    for (size_t i = 0; i < G_N_ELEMENTS(languages); i++) {
        if (strcmp(languages[i]->id, id) == 0)
            return languages[i];
    }
    return NULL;
}

const Language *language_for_file(const char *path, const char *text) {
    const char *extension = strrchr(path, '.');
    if (extension == NULL)
        return NULL;
    if (g_ascii_strcasecmp(extension, ".ir") == 0) {
        while (text != NULL && g_ascii_isspace(*text))
            text++;
        return language_by_id(text != NULL && g_str_has_prefix(text, "#ir") ? "yapl" : "ir");
    }
    for (size_t i = 0; i < G_N_ELEMENTS(languages); i++) {
        for (const char *const *known = languages[i]->extensions; *known != NULL; known++) {
            if (g_ascii_strcasecmp(extension, *known) == 0)
                return languages[i];
        }
    }
    return NULL;
}
