#include "sim/ocr/words.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#define MISPLACED 14 // added to the misfit of a character that would stand higher or lower
#define SURE 5       // a lead by which a glyph is a digit, or is none, whatever is around it
#define CONTEXT 5    // what such a glyph adds to the lead of the same kind beside it
#define DOUBT 2      // a smaller lead decides nothing

typedef struct {
    char character;
    int misfit;
} choice_t;

typedef struct {
    choice_t digit, second_digit, other, second_other;
} choices_t;

static bool is_short(const glyph_t *glyph)
{
    return 15 * (glyph->box.top - glyph->top) > 2 * glyph_size(glyph);
}

// The misfit of a character, by the glyph's shape and its place on the line.
static int misfit_in_place(const glyph_t *glyph, char character)
{
    const uint8_t *of = glyph->piece->misfits.of;
    int size = glyph_size(glyph);
    bool is_low = is_short(glyph);
    bool descends = 8 * (glyph->box.bottom - glyph->baseline) > size;
    int misfit = of[(int)character];
    if (glyph->piece->is_segmented && !is_low) {
        return misfit;
    }
    if (strchr("copsuvwxyz", character)) {
        misfit = MIN(misfit, of[toupper(character)]);
    } else if (character == 'P' || character == 'U') {
        misfit = MIN(misfit, of[tolower(character)] + 3);
    } else if (character == 'g') {
        misfit = MIN(misfit, of['9'] + 3);
    }
    if (character == 's' && is_low) {
        misfit = MIN(misfit, MIN(of['5'], of['8']) + 3);
    }
    if (strchr("gpqy", character)) {
        return misfit + (is_low || descends ? 0 : MISPLACED);
    }
    if (strchr("acemnorsuvwxz", character)) {
        return misfit + (is_low ? 0 : 4) + (descends ? MISPLACED : 0);
    }
    if (character == '+') {
        return misfit + (glyph->box.bottom < glyph->baseline || is_low ? 0 : 4);
    }
    if (character == '(' || character == ')') {
        return misfit +
               (is_low || 5 * box_width(glyph->box) > 3 * box_height(glyph->box) ? MISPLACED : 0);
    }
    bool may_descend = strchr("JQ/%?", character);
    bool may_be_short = strchr("t%?", character);
    return misfit + (is_low && !may_be_short ? MISPLACED : 0) +
           (descends && !may_descend ? MISPLACED : 0);
}

// Whether only size or context tells them apart.
static bool are_twins(char a, char b)
{
    return tolower(a) == tolower(b) || (strchr("Il", a) && strchr("Il", b));
}

static choices_t weigh(const glyph_t *glyph)
{
    choice_t none = {SIGN_UNREAD, MISFIT_NONE};
    choices_t choices = {none, none, none, none};
    for (char character = '%'; character <= 'z' && !glyph->character; character++) {
        if (glyph->piece->misfits.of[(int)character] == MISFIT_NONE && !isalpha(character)) {
            continue;
        }
        choice_t choice = {character, misfit_in_place(glyph, character)};
        choice_t *first = isdigit(character) ? &choices.digit : &choices.other;
        choice_t *second = isdigit(character) ? &choices.second_digit : &choices.second_other;
        choice_t worse = choice.misfit < first->misfit ? *first : choice;
        *first = choice.misfit < first->misfit ? choice : *first;
        if (worse.misfit < second->misfit && !are_twins(worse.character, first->character)) {
            *second = worse;
        }
    }
    return choices;
}

// By how much a digit fits better than anything else.
static int lead(const choices_t *choices)
{
    return choices->other.misfit - choices->digit.misfit;
}

static bool is_point(int character)
{
    return character == '.' || character == ',';
}

static bool spells_bpm(const choices_t choices[], int count)
{
    return count == 3 && tolower(choices[0].other.character) == 'b' &&
           tolower(choices[1].other.character) == 'p';
}

// 1 if the nearest sure glyph on one side in the word is a digit, -1 if it is a letter, or else 0.
static int context(const glyph_t word[], const choices_t choices[], int count, int at, int step)
{
    for (int i = at + step; i >= 0 && i < count; i += step) {
        int character = word[i].character ? word[i].character : choices[i].other.character;
        if (character == SIGN_DEGREE || spells_bpm(&choices[i], count - i)) {
            return step; // a unit, which follows digits
        }
        if (lead(&choices[i]) >= SURE || character == '%') {
            return 1;
        }
        if (lead(&choices[i]) <= -SURE || (word[i].character && !is_point(character))) {
            return isalpha(character) ? -1 : 0;
        }
    }
    return 0;
}

// O and 0 have the same strokes. Between a letter and a digit, they go with what comes before.
static bool ring_is_zero(const glyph_t word[], int count, int at, int before, int after)
{
    const glyph_t *ring = &word[at];
    if (before) {
        return before > 0;
    }
    if (after > 0 && at == 0 && word[1].piece->misfits.best == '2' &&
        (count == 2 || (word[2].character && !is_point(word[2].character)) ||
         4 * box_width(ring->box) > 5 * box_width(word[1].box))) {
        return false; // oxygen
    }
    return after ? after > 0 : at > 0 || 20 * box_width(ring->box) <= 17 * box_height(ring->box);
}

static char choose(const glyph_t word[], const choices_t choices[], int count, int at)
{
    const choices_t *own = &choices[at];
    int before = context(word, choices, count, at, -1);
    int after = context(word, choices, count, at, 1);
    int sum = lead(own) + CONTEXT * (before + after);
    if (own->digit.character == '0' && own->other.character == 'O' && abs(lead(own)) < SURE) {
        sum = ring_is_zero(word, count, at, before, after) ? SURE : -SURE;
    }
    if (own->other.character == 'l' && (before > 0 || (!before && !after))) {
        sum += SURE + 1;
    } else if (!before && !after && count > 1) {
        sum += DOUBT; // no word is made only of letters that look like digits
    }
    choice_t choice = sum > 0 ? own->digit : own->other;
    choice_t second = sum > 0 ? own->second_digit : own->second_other;
    bool is_close = second.misfit - choice.misfit < (sum > 0 ? DOUBT : 0) + choice.misfit / 8;
    if (abs(sum) < DOUBT || is_close || choice.misfit > MISFIT_LIMIT - 6) {
        return SIGN_UNREAD;
    }
    return choice.character;
}

static bool is_bar(const glyph_t *glyph)
{
    return glyph->character == 'I' || glyph->character == 'l';
}

// A bar is a 1 among seven-segment digits, an l among small letters, and otherwise an I.
static char read_bar(const glyph_t word[], int count, int at)
{
    const glyph_t *bar = &word[at];
    int evidence = 0; // that this is a word, and no bar graph
    for (int i = 0; i < count; i++) {
        if (word[i].piece->is_segmented && isdigit(word[i].character) &&
            piece_is_solid(bar->piece)) {
            return '1';
        }
        evidence += isalnum(word[i].character) && !is_bar(&word[i]) ? 2 : -1;
    }
    int before = at > 0 ? bar[-1].character : ' ';
    int after = at + 1 < count ? bar[1].character : ' ';
    if (evidence < 0) {
        return SIGN_UNREAD;
    }
    if (before == 'f' && is_short(bar)) {
        return 'i'; // whose dot the f has swallowed
    }
    if (abs(bar->piece->misfits.of['I'] - bar->piece->misfits.of['l']) >= SURE) {
        return bar->character;
    }
    return islower(before) || (at > 0 && islower(after)) || strchr("aeiou", after) ? 'l' : 'I';
}

// Beside a label in larger type, a 9 stands as low as a g. No word is all g's.
static void mend_small_nines(char characters[], int count)
{
    for (int first = 0, end = 0; first < count; first = ++end) {
        bool is_all_g = true;
        for (; end < count && isalpha((unsigned char)characters[end]); end++) {
            is_all_g &= characters[end] == 'g';
        }
        if (is_all_g && end - first > 1) {
            memset(characters + first, '9', (size_t)(end - first));
        }
    }
}

static void read_word(glyph_t word[], int count)
{
    choices_t choices[PAGE_MAX_PIECES];
    char characters[PAGE_MAX_PIECES];
    for (int i = 0; i < count; i++) {
        choices[i] = weigh(&word[i]);
    }
    for (int i = 0; i < count; i++) {
        characters[i] =
            (char)(word[i].character ? word[i].character : choose(word, choices, count, i));
    }
    mend_small_nines(characters, count);
    for (int i = 0; i < count; i++) {
        word[i].character = characters[i];
    }
    for (int i = 0; i < count; i++) {
        if (is_bar(&word[i])) {
            word[i].character = read_bar(word, count, i);
        } else if (word[i].character == 'K' && i > 0 && islower(word[i - 1].character)) {
            word[i].character = 'k';
        }
    }
}

void words_read(layout_t *layout)
{
    for (int first = 0, end = 1; first < layout->count; first = end++) {
        while (end < layout->count && !layout->glyphs[end].separator) {
            end++;
        }
        glyph_t *word = &layout->glyphs[first];
        read_word(word, end - first);
        bool has_company = (first > 0 && word[-1].line == word->line) ||
                           (first + 1 < layout->count && word[1].line == word->line);
        if (!has_company && strchr("/()JLrvw", word->character)) {
            word->character = SIGN_UNREAD; // likelier a scrap of a trace
        }
    }
}
