#include "viewer/font.h"

#include <fontconfig/fontconfig.h>

static TTF_Font *open_face(float size_px)
{
    FcConfig *config = FcInitLoadConfigAndFonts();
    FcPattern *wanted = FcNameParse((const FcChar8 *)"DejaVu Sans Mono,monospace");
    FcConfigSubstitute(config, wanted, FcMatchPattern);
    FcDefaultSubstitute(wanted);
    FcResult result;
    FcPattern *found = FcFontMatch(config, wanted, &result);
    FcChar8 *path = NULL;
    TTF_Font *face = NULL;
    if (found && FcPatternGetString(found, FC_FILE, 0, &path) == FcResultMatch) {
        face = TTF_OpenFont((const char *)path, (int)lroundf(size_px));
    }
    if (found) {
        FcPatternDestroy(found);
    }
    FcPatternDestroy(wanted);
    FcConfigDestroy(config);
    return face;
}

bool font_open(font_t *font, float size_px, problem_t *problem)
{
    *font = (font_t){.face = TTF_Init() == 0 ? open_face(size_px) : NULL};
    if (!font->face) {
        return FAIL(problem, "cannot find a font; on Debian, install fonts-dejavu-core");
    }
    TTF_SetFontHinting(font->face, TTF_HINTING_LIGHT);
    TTF_GlyphMetrics32(font->face, '0', NULL, NULL, NULL, NULL, &font->advance_px);
    return true;
}

void font_close(font_t *font)
{
    for (size_t i = 0; i < CACHED_GLYPHS; i++) {
        SDL_FreeSurface(font->glyphs[i]);
    }
    TTF_CloseFont(font->face);
    TTF_Quit();
}

const SDL_Surface *font_glyph(font_t *font, uint32_t character)
{
    size_t slot = character % CACHED_GLYPHS;
    if (character != ' ' && font->characters[slot] != character) {
        SDL_FreeSurface(font->glyphs[slot]);
        font->characters[slot] = character;
        font->glyphs[slot] =
            TTF_RenderGlyph32_Blended(font->face, character, (SDL_Color){255, 255, 255, 255});
    }
    return character == ' ' ? NULL : font->glyphs[slot];
}
