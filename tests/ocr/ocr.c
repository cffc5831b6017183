// The type is DejaVu, as installed, which the letterforms were not drawn from.
#include "sim/ocr/ocr.h"

#include <SDL_ttf.h>
#include <criterion/criterion.h>
#include <fontconfig/fontconfig.h>
#include <math.h>
#include <string.h>

#include "sim/ocr/page.h"

#define MONO "DejaVu Sans Mono"
#define COUNT(array) (sizeof(array) / sizeof *(array))

static const bitmap_t blank = {.width = 128, .height = 64};

static void fill(bitmap_t *screen, box_t box, bool lit)
{
    for (int y = MAX(0, box.top); y < MIN(screen->height, box.bottom); y++) {
        for (int x = MAX(0, box.left); x < MIN(screen->width, box.right); x++) {
            screen->lit[y][x] = lit;
        }
    }
}

static void invert(bitmap_t *screen, box_t box)
{
    for (int y = box.top; y < box.bottom; y++) {
        for (int x = box.left; x < box.right; x++) {
            screen->lit[y][x] = !screen->lit[y][x];
        }
    }
}

static void frame(bitmap_t *screen, box_t box)
{
    invert(screen, box);
    invert(screen, (box_t){box.left + 1, box.top + 1, box.right - 1, box.bottom - 1});
}

static void wave(bitmap_t *screen, int left, int middle, double amplitude, double step)
{
    for (int x = left, last = middle; x < screen->width; x++) {
        int y = middle + (int)lround(amplitude * sin(step * (x - left)));
        fill(screen, (box_t){x, MIN(y, last), x + 1, MAX(y, last) + 1}, true);
        last = y;
    }
}

static TTF_Font *open_font(const char *name, int size_px)
{
    FcPattern *wanted = FcNameParse((const FcChar8 *)name);
    FcConfigSubstitute(NULL, wanted, FcMatchPattern);
    FcDefaultSubstitute(wanted);
    FcResult result;
    FcPattern *found = FcFontMatch(NULL, wanted, &result);
    FcChar8 *path = NULL;
    cr_assert(found && FcPatternGetString(found, FC_FILE, 0, &path) == FcResultMatch);
    TTF_Font *font = TTF_OpenFont((const char *)path, size_px);
    cr_assert(font, "%s: install fonts-dejavu-core", name);
    TTF_SetFontHinting(font, TTF_HINTING_MONO);
    FcPatternDestroy(found);
    FcPatternDestroy(wanted);
    return font;
}

// Returns the box of the ink, before any is cut off.
static box_t print(bitmap_t *screen, const char *name, int size_px, int left, int baseline,
                   const char *text)
{
    TTF_Font *font = open_font(name, size_px);
    SDL_Surface *image = TTF_RenderUTF8_Solid(font, text, (SDL_Color){255, 255, 255, 255});
    int top = baseline - TTF_FontAscent(font);
    box_t ink = {INT16_MAX, INT16_MAX, 0, 0};
    for (int y = 0; y < image->h; y++) {
        for (int x = 0; x < image->w; x++) {
            if (((const uint8_t *)image->pixels)[y * image->pitch + x]) {
                box_t pixel = {left + x, top + y, left + x + 1, top + y + 1};
                fill(screen, pixel, true);
                ink = box_union(ink, pixel);
            }
        }
    }
    SDL_FreeSurface(image);
    TTF_CloseFont(font);
    return ink;
}

// Rows of # and . with a space between them. Gives the column after a gap of one.
static int draw(bitmap_t *screen, int left, int top, int scale, const char *rows)
{
    int x = left;
    for (int y = top; *rows; rows++) {
        if (*rows == '#') {
            fill(screen, (box_t){x, y, x + scale, y + scale}, true);
        }
        x = *rows == ' ' ? left : x + scale;
        y += *rows == ' ' ? scale : 0;
    }
    return x + scale;
}

// In cells of 18 by 33 pixels.
static void print_segments(bitmap_t *screen, const char *digits, int gap)
{
    static const char *const lit[] = {"abcdef", "bc",     "abdeg", "abcdg",   "bcfg",
                                      "acdfg",  "acdefg", "abc",   "abcdefg", "abcdfg"};
    int end = gap ? 3 + gap : 0;
    const box_t segments[] = {
        {end, 0, 18 - end, 3},   {15, end, 18, 18 - end},    {15, 15 + end, 18, 33 - end},
        {end, 30, 18 - end, 33}, {0, 15 + end, 3, 33 - end}, {0, end, 3, 18 - end},
        {end, 15, 18 - end, 18},
    };
    for (int left = 4; *digits; digits++, left += 23) {
        for (const char *name = lit[*digits - '0']; *name; name++) {
            box_t box = segments[*name - 'a'];
            fill(screen, (box_t){left + box.left, 9 + box.top, left + box.right, 9 + box.bottom},
                 true);
        }
    }
}

static const char *text_of(const bitmap_t *screen)
{
    static ocr_t ocr;
    static char text[OCR_TEXT_SIZE];
    ocr_read(&ocr, screen, text);
    return text;
}

#define assert_reads(screen, expected) cr_expect_str_eq(text_of(screen), expected)
#define assert_no_number(screen)                                                                   \
    cr_expect_null(strpbrk(text_of(screen), "0123456789"), "%s", text_of(screen))

static void start(void)
{
    cr_assert_eq(TTF_Init(), 0);
}

static void stop(void)
{
    TTF_Quit();
    FcFini();
}

TestSuite(ocr, .init = start, .fini = stop);

Test(ocr, reads_numbers_and_labels_in_several_faces)
{
    static const struct {
        const char *name;
        int size_px;
    } fonts[] = {{MONO, 12},
                 {"DejaVu Sans", 13},
                 {"DejaVu Sans", 18},
                 {"DejaVu Sans:bold", 16},
                 {"DejaVu Serif", 18}};
    static const char *const texts[] = {"BPM: 72", "SpO2 97%", "Heart Rate", "36.5°C", "No pulse!",
                                        "-4.1",    "120/80",   "A+B=5",      "(low)",  "0, 1"};
    for (size_t i = 0; i < COUNT(fonts); i++) {
        for (size_t j = 0; j < COUNT(texts); j++) {
            bitmap_t screen = blank;
            print(&screen, fonts[i].name, fonts[i].size_px, 2, 30, texts[j]);
            cr_expect_str_eq(text_of(&screen), texts[j], "%s at %d: %s for %s", fonts[i].name,
                             fonts[i].size_px, text_of(&screen), texts[j]);
        }
    }
}

Test(ocr, reads_magnified_pixels)
{
    bitmap_t small = blank;
    print(&small, MONO, 12, 1, 11, "96.4");
    for (int scale_x = 2; scale_x <= 4; scale_x++) {
        bitmap_t screen = blank;
        for (int y = 0; y < screen.height; y++) {
            for (int x = 0; x < screen.width; x++) {
                screen.lit[y][x] = small.lit[y / 3][x / scale_x];
            }
        }
        assert_reads(&screen, "96.4");
    }
}

Test(ocr, reads_a_picture_on_every_other_row)
{
    bitmap_t small = blank;
    print(&small, MONO, 12, 1, 11, "HR 64");
    bitmap_t screen = blank;
    for (int y = 1; y < screen.height; y += 2) {
        memcpy(screen.lit[y], small.lit[y / 2], sizeof screen.lit[y]);
    }
    assert_reads(&screen, "HR 64");
}

Test(ocr, reads_seven_segments_with_and_without_gaps)
{
    static const char *const numbers[] = {"10234", "56789", "117"};
    for (size_t i = 0; i < 2 * COUNT(numbers); i++) {
        bitmap_t screen = blank;
        print_segments(&screen, numbers[i / 2], (int)(i % 2));
        assert_reads(&screen, numbers[i / 2]);
    }
}

Test(ocr, finds_its_way_around_a_full_screen)
{
    bitmap_t screen = blank;
    assert_reads(&screen, "");
    print(&screen, MONO, 12, 4, 12, "Heart Rate");
    invert(&screen, (box_t){0, 0, 128, 15});
    print(&screen, "DejaVu Sans:bold", 32, 4, 44, "68");
    print(&screen, MONO, 12, 58, 28, "BPM");
    print(&screen, MONO, 12, 58, 44, "97%");
    frame(&screen, (box_t){0, 16, 90, 49});
    assert_reads(&screen, "Heart Rate\n68 BPM\n97%");
    wave(&screen, 0, 57, 5, 0.3);
    assert_reads(&screen, "Heart Rate\n68 BPM\n97%\n?");
}

Test(ocr, withholds_the_whole_of_a_damaged_number)
{
    bitmap_t whole = blank;
    box_t all = print(&whole, MONO, 20, 20, 40, "728");
    bitmap_t scratch = blank;
    box_t last = print(&scratch, MONO, 20, 44, 40, "8");
    int middle_x = (last.left + last.right) / 2;
    int middle_y = (last.top + last.bottom) / 2;
    assert_reads(&whole, "728");

    const box_t halves[] = {
        {last.left, last.top, middle_x, last.bottom},
        {middle_x, last.top, last.right, last.bottom},
        {last.left, last.top, last.right, middle_y},
        {last.left, middle_y, last.right, last.bottom},
    };
    for (size_t i = 0; i < COUNT(halves); i++) {
        bitmap_t screen = whole;
        fill(&screen, halves[i], false);
        assert_no_number(&screen);
    }
    for (int cut = 3; cut < box_width(last); cut++) {
        bitmap_t screen = whole;
        screen.width = last.right - cut;
        assert_no_number(&screen);
    }
    for (int y = all.top; y < all.bottom; y += 3) {
        bitmap_t screen = whole;
        wave(&screen, last.left, y, y % 2 * 9, 0.4);
        assert_no_number(&screen);
    }
    print(&whole, MONO, 20, 44, 40, "4");
    assert_no_number(&whole);
}

Test(ocr, withholds_a_number_that_runs_on_into_the_next_row)
{
    bitmap_t screen = blank;
    print(&screen, MONO, 12, 71, 12, "Pulse 10");
    print(&screen, MONO, 12, 0, 23, "5 bpm");
    assert_no_number(&screen);
}

Test(ocr, tells_a_square_seven_from_a_one)
{
    bitmap_t screen = blank;
    int x = draw(&screen, 9, 9, 2, "# # # # # # #");
    x = draw(&screen, x, 9, 2, "####### ......# ......# ......# ......# ......# ......#");
    draw(&screen, x, 9, 2, "####### ......# ......# ####### #...... #...... #######");
    assert_reads(&screen, "172");
}

Test(ocr, withholds_a_number_with_a_digit_that_looks_like_a_letter)
{
    static const char *const texts[] = {"JO2", "17A", "1AA", "1T6", "B61", "4)", "37.%"};
    for (size_t i = 0; i < COUNT(texts); i++) {
        bitmap_t screen = blank;
        print(&screen, MONO, 16, 9, 30, texts[i]);
        assert_no_number(&screen);
    }
    bitmap_t screen = blank;
    box_t ink = print(&screen, MONO, 20, 9, 30, "178");
    screen.height = ink.bottom - 4;
    assert_no_number(&screen);
}

Test(ocr, reads_small_nines_beside_a_large_label)
{
    bitmap_t screen = blank;
    box_t label = print(&screen, MONO, 28, 2, 30, "HR:");
    print(&screen, MONO, 20, label.right + 1, 30, "99");
    cr_assert(strstr(text_of(&screen), "99"), "%s", text_of(&screen));
}

Test(ocr, keeps_a_point_that_touches_a_digit)
{
    bitmap_t screen = blank;
    int x = draw(&screen, 9, 9, 1,
                 "....##. ...###. ..#.##. .#..##. #...##. #...##. ####### ....##. ....##.");
    fill(&screen, (box_t){x - 1, 16, x + 1, 18}, true);
    draw(&screen, x + 2, 9, 1, "###### ....## ....## ...##. ...##. ..##.. ..##.. .##... .##...");
    assert_reads(&screen, "4.7");
}

Test(ocr, reads_what_a_monitor_prints_in_the_corners)
{
    static const char *const texts[] = {"O2 55%", "O2:82", "100bpm", "0bpm",
                                        "-0.5",   "is",    "sensor", "Place finger!"};
    for (size_t i = 0; i < COUNT(texts); i++) {
        bitmap_t screen = blank;
        box_t ink = print(&screen, "DejaVu Sans", 16, 9, 30, texts[i]);
        screen = blank;
        print(&screen, "DejaVu Sans", 16, 9 - ink.left, 30 - ink.top, texts[i]);
        assert_reads(&screen, texts[i]);
    }
}

Test(ocr, parts_rows_whose_descenders_touch)
{
    bitmap_t screen = blank;
    box_t upper = print(&screen, MONO, 12, 2, 12, "Oxygen");
    bitmap_t scratch = blank;
    box_t lower = print(&scratch, MONO, 12, 2, 30, "BPM 185");
    print(&screen, MONO, 12, 2, 30 - lower.top + upper.bottom, "BPM 185");
    assert_reads(&screen, "Oxygen\nBPM 185");
}

// Not every pair can be told: a 6 over a 9 is an 8.
Test(ocr, withholds_a_digit_that_is_printed_over_another)
{
    static const char *const pairs[][2] = {{"72", "70"}, {"74", "71"}, {"76", "75"}, {"77", "71"},
                                           {"77", "72"}, {"78", "75"}, {"79", "75"}};
    for (size_t i = 0; i < COUNT(pairs); i++) {
        bitmap_t screen = blank;
        print(&screen, MONO, 20, 9, 30, pairs[i][0]);
        print(&screen, MONO, 20, 9, 30, pairs[i][1]);
        cr_expect_null(strpbrk(text_of(&screen), "0123456789"), "%s over %s", pairs[i][0],
                       pairs[i][1]);
    }
}

Test(ocr, makes_no_digits_of_pictures)
{
    bitmap_t screen = blank;
    print(&screen, "DejaVu Sans", 20, 2, 30, "♥72");
    assert_reads(&screen, "♥72");
    screen = blank;
    print(&screen, "DejaVu Sans", 20, 2, 30, "? ♡ ☺ ★ ⚡");
    assert_no_number(&screen);

    uint32_t random = 1;
    for (int trial = 1; trial <= 8; trial++) {
        screen = blank;
        wave(&screen, 10 * trial, 32, 3 * trial, 0.9 / trial);
        for (int bar = 0; bar < trial; bar++) {
            fill(&screen, (box_t){5 * bar, 60 - 4 * bar - trial, 5 * bar + 3, 62}, true);
        }
        assert_no_number(&screen);
        for (int i = 0; i < 20 << trial; i++) {
            random = random * 1664525 + 1013904223;
            screen.lit[random >> 26][random >> 19 & 127] = true;
        }
        assert_no_number(&screen);
    }
}

Test(ocr, gives_the_same_text_whatever_it_has_seen)
{
    bitmap_t screen = blank;
    print(&screen, MONO, 12, 2, 12, "SpO2 98% HR 105");
    static ocr_t fresh;
    char first[OCR_TEXT_SIZE];
    ocr_read(&fresh, &screen, first);
    for (int size_px = 10; size_px < 14; size_px++) {
        bitmap_t other = blank;
        print(&other, "DejaVu Serif", size_px, 2, 20, "SpO2 98% HR 105");
        text_of(&other);
    }
    assert_reads(&screen, first);
    assert_reads(&screen, "SpO2 98% HR 105");
}
