#include "sim/discover/readings/phrases.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "models/units.h"
#include "sim/base/pattern.h"
#include "sim/base/text.h"

#define MAX_SHAPES 200
#define MAX_PHRASES 300
#define MAX_NUMBERS 30 // of a line; the rest are not looked at
#define MAX_COLUMNS 25 // the same, of bare numbers
#define MAX_REPEATS 2  // and of those in a row with one label
#define MAX_WORDS_LENGTH 48
#define SEPARATORS ",;|\t\n{"

typedef struct {
    const char *start;
    size_t length;
} span_t;

// A line cut into its numbers, and the text before each and after the last.
typedef struct {
    span_t texts[MAX_NUMBERS + 1], numbers[MAX_NUMBERS];
    size_t count;
} cut_t;

// The lines that differ only in their numbers and in the spaces that pad them.
typedef struct {
    uint64_t hash;
    const char *line; // the first
    cut_t cut;
    const char *above; // for a line of bare numbers: the latest line without any
    size_t count, count_right_below;
    uint32_t has_point, has_zero, has_one, has_other; // a bit for each number
} shape_t;

typedef struct {
    arena_t *arena;
    const labels_t *labels;
    bool is_screen;
    shape_t shapes[MAX_SHAPES];
    size_t shape_count, phrase_count;
    phrase_t *phrases;
} finder_t;

static bool is_digit(char character)
{
    return isdigit((unsigned char)character);
}

static bool is_letter(char character)
{
    return isalpha((unsigned char)character) || (unsigned char)character >= 0x80;
}

static bool has_letter(span_t text)
{
    for (size_t i = 0; i < text.length; i++) {
        if (is_letter(text.start[i])) {
            return true;
        }
    }
    return false;
}

// The digits that are part of a word, as in "SpO2", "Sp02" and "HR1:", but not in "B72".
static size_t digits_of_word(const char *line, const char *at)
{
    int before = at > line ? tolower((unsigned char)at[-1]) : ' ';
    if (before == 'p' && strncmp(at, "02", 2) == 0) {
        return 2;
    }
    return (before == 'o' && *at == '2') ||
           (isalpha(before) && is_digit(*at) && at[1] && strchr(":=\"", at[1]));
}

static bool are_equal(span_t one, span_t other)
{
    return one.length == other.length && memcmp(one.start, other.start, one.length) == 0;
}

static void cut_line(const char *line, cut_t *cut)
{
    const char *text = line, *at = line;
    cut->count = 0;
    while (*at && cut->count < MAX_NUMBERS) {
        size_t skipped = digits_of_word(line, at);
        bool has_sign =
            *at == '-' && (at == line || !(isalnum((unsigned char)at[-1]) || at[-1] == '-'));
        if (skipped > 0 || !is_digit(at[has_sign])) {
            at += skipped > 0 ? skipped : 1;
            continue;
        }
        const char *end = at + has_sign + strspn(at + has_sign, "0123456789");
        if (*end == '.' && is_digit(end[1])) {
            end += 1 + strspn(end + 1, "0123456789");
        }
        span_t *before = &cut->texts[cut->count];
        *before = (span_t){text, (size_t)(at - text)};
        cut->numbers[cut->count] = (span_t){at, (size_t)(end - at)};
        // Samples may fill a line, which only the next reading ends. A few stand for them all.
        bool is_repeat = cut->count >= MAX_REPEATS;
        for (size_t i = 1; is_repeat && i <= MAX_REPEATS; i++) {
            is_repeat = are_equal(*before, *(before - i));
        }
        cut->count += !(is_repeat && (has_letter(*before) || cut->count >= MAX_COLUMNS));
        text = at = end;
    }
    cut->texts[cut->count] = (span_t){text, (size_t)(at - text)};
}

// FNV-1a. A run of one character counts once, so that a bar graph has one shape.
static uint64_t hash_of(const cut_t *cut)
{
    uint64_t hash = 0xCBF29CE484222325U;
    for (size_t i = 0; i <= cut->count; i++) {
        span_t text = cut->texts[i];
        for (size_t j = 0; j < text.length; j++) {
            if (text.start[j] != ' ' && (j == 0 || text.start[j] != text.start[j - 1])) {
                hash = (hash ^ (unsigned char)text.start[j]) * 0x100000001B3U;
            }
        }
        hash *= 0x100000001B3U;
    }
    return hash;
}

static void note_numbers(shape_t *shape, const cut_t *cut)
{
    for (size_t i = 0; i < cut->count; i++) {
        span_t number = cut->numbers[i];
        uint32_t bit = 1U << i;
        int digit = number.length == 1 ? *number.start : 0;
        shape->has_point |= memchr(number.start, '.', number.length) ? bit : 0;
        shape->has_zero |= digit == '0' ? bit : 0;
        shape->has_one |= digit == '1' ? bit : 0;
        shape->has_other |= digit != '0' && digit != '1' ? bit : 0;
    }
}

static void sort_into_shapes(finder_t *finder, const series_t *lines)
{
    const char *above = NULL;
    uint64_t above_hash = 0;
    bool is_right_below = false;
    for (size_t i = 0; i < lines->count; i++) {
        const char *line = lines->items[i].line;
        cut_t cut;
        cut_line(line, &cut);
        uint64_t own_hash = hash_of(&cut);
        bool is_bare = !finder->is_screen && cut.count > 0 && !has_letter(cut.texts[0]);
        uint64_t hash = own_hash + (is_bare && is_right_below ? 3 * above_hash : 0);
        shape_t *shape = finder->shapes, *end = shape + finder->shape_count;
        while (shape < end && shape->hash != hash) {
            shape++;
        }
        if (shape == end && finder->shape_count < MAX_SHAPES) {
            *shape = (shape_t){hash, line, cut, .above = is_bare ? above : NULL};
            finder->shape_count++;
        }
        if (shape < finder->shapes + finder->shape_count) {
            shape->count++;
            shape->count_right_below += is_bare && is_right_below;
            note_numbers(shape, &cut);
        }
        is_right_below = cut.count == 0 && has_letter(cut.texts[0]);
        if (is_right_below) {
            above = line;
            above_hash = own_hash;
        }
    }
}

static span_t from(span_t text, size_t offset)
{
    return (span_t){text.start + offset, text.length - offset};
}

static span_t trimmed(span_t text)
{
    while (text.length > 0 && isspace((unsigned char)*text.start)) {
        text = from(text, 1);
    }
    while (text.length > 0 && isspace((unsigned char)text.start[text.length - 1])) {
        text.length--;
    }
    return text;
}

static size_t length_before(span_t text, const char *stops)
{
    size_t length = strcspn(text.start, stops);
    return length < text.length ? length : text.length;
}

// Fit to be shown: what is not printable UTF-8 becomes a question mark.
static const char *words_of(arena_t *arena, span_t text)
{
    char *words = arena_copy(arena, text.start, text.length);
    for (char *at = words; *at;) {
        size_t length = iscntrl((unsigned char)*at) ? 0 : utf8_length(at);
        if (length == 0) {
            *at = isspace((unsigned char)*at) ? ' ' : '?';
        }
        at += length > 0 ? length : 1;
    }
    return words;
}

// Spaces pad numbers, so any number of them will do, except between two words.
static const char *regex_of(arena_t *arena, span_t text)
{
    const char *copy = arena_copy(arena, text.start, text.length);
    char *regex = arena_alloc(arena, 4 * text.length + 1), *out = regex;
    for (const char *at = copy; *at;) {
        size_t spaces = strspn(at, " "), length = utf8_length(at);
        if (spaces > 0) {
            out =
                stpcpy(out, spaces == 1 && at > copy && isalpha((unsigned char)at[1]) ? " " : " *");
            length = spaces;
        } else if (*at == '\t' || *at == '\n') {
            out = stpcpy(out, *at == '\t' ? "\\t" : "\\n");
        } else if (length == 0 || iscntrl((unsigned char)*at)) {
            out += snprintf(out, 5, "\\x%02X", (unsigned char)*at);
        } else {
            out = mempcpy(stpcpy(out, strchr("\\^$.|?*+()[]{}", *at) ? "\\" : ""), at, length);
        }
        at += length > 0 ? length : 1;
    }
    return regex;
}

// A screen's icons come and go between a label and its number.
static span_t without_last_icons(span_t text)
{
    static const char *const icons[] = {"?", "♥", "₀", "₁", "₃", "₄", "₅", "₆", "₇"};
    for (size_t i = 0; i < COUNT_OF(icons);) {
        size_t length = strlen(icons[i]);
        span_t rest = {text.start, text.length > length ? text.length - length : 0};
        if (has_letter(rest) && memcmp(rest.start + rest.length, icons[i], length) == 0) {
            text = trimmed(rest);
            i = 0;
        } else {
            i++;
        }
    }
    return text;
}

// The words that lead up to a number, without the unit of the number before. May be empty.
static span_t label_of(const cut_t *cut, size_t index)
{
    span_t text = without_last_icons(trimmed(cut->texts[index]));
    size_t unit_length = length_before(text, " ");
    if (index > 0 && text.start == cut->texts[index].start && has_letter(from(text, unit_length))) {
        text = from(text, unit_length);
    }
    if (index == 0 && text.length > 0 && strchr(SEPARATORS, text.start[text.length - 1]) &&
        has_letter(text)) {
        return text.length <= MAX_WORDS_LENGTH ? text : from(text, text.length); // as in "BPM,72"
    }
    size_t start = text.length;
    bool has_word = false, is_in_brackets = false;
    while (start > 0 && text.length - start < MAX_WORDS_LENGTH &&
           (is_in_brackets || !strchr(SEPARATORS, text.start[start - 1])) &&
           !(has_word && start > 1 && strncmp(text.start + start - 2, "  ", 2) == 0)) {
        has_word |= is_letter(text.start[--start]);
        is_in_brackets = text.start[start] == ')' || (is_in_brackets && text.start[start] != '(');
    }
    while (start < text.length &&
           (!is_letter(text.start[start]) || !utf8_length(text.start + start))) {
        start++;
    }
    return from(text, start);
}

// The word right after a number, unless that is the label of the next. May be empty.
static span_t unit_of(const cut_t *cut, size_t index)
{
    span_t text = cut->texts[index + 1];
    text = from(text, strspn(text.start, " \n"));
    span_t unit = {text.start, length_before(text, SEPARATORS " :=")};
    span_t rest = from(text, unit.length);
    bool leads_on = index + 1 < cut->count && !has_letter(rest) &&
                    length_before(rest, SEPARATORS) == rest.length;
    bool is_label = leads_on && *unit.start != '%' &&
                    (has_letter(cut->texts[0]) || length_before(rest, ":=") < rest.length);
    bool is_word = has_letter(unit) || *unit.start == '%';
    return (span_t){unit.start,
                    is_word && !is_label && unit.length <= MAX_WORDS_LENGTH ? unit.length : 0};
}

// Where a number stands in a picture.
typedef struct {
    size_t row, earlier, later; // the numbers before and after it in its row
    span_t text, above;         // its row, and the one above if that has no number
} place_t;

static place_t place_of(const shape_t *shape, size_t index)
{
    const char *number = shape->cut.numbers[index].start;
    place_t place = {.text = {shape->line, strcspn(shape->line, "\n")}};
    while (place.text.start + place.text.length < number) {
        place.row++;
        place.above = place.text;
        place.text.start += place.text.length + 1;
        place.text.length = strcspn(place.text.start, "\n");
    }
    for (size_t i = 0; i < shape->cut.count; i++) {
        const char *other = shape->cut.numbers[i].start;
        place.earlier += other >= place.text.start && i < index;
        place.later += other < place.text.start + place.text.length && i > index;
        if (place.above.start && other >= place.above.start && other < place.text.start) {
            place.above.start = NULL;
        }
    }
    return place;
}

// The heading of a number's column, in a line or row above that has one for each; or else "".
static const char *column_heading(finder_t *finder, const shape_t *shape, size_t index)
{
    const char *above = shape->above, *found = "";
    size_t count = 0, column_count = shape->cut.count;
    if (finder->is_screen) {
        place_t place = place_of(shape, index);
        above = place.above.start ? words_of(finder->arena, place.above) : NULL;
        index = place.earlier;
        column_count = place.earlier + 1 + place.later;
    }
    if (!above) {
        return found;
    }
    const char *separators = strpbrk(above, SEPARATORS) ? SEPARATORS : " ";
    for (const char *at = above + strspn(above, separators); *at; count++) {
        size_t length = strcspn(at, separators);
        found = count == index ? words_of(finder->arena, trimmed((span_t){at, length})) : found;
        at += length + strspn(at + length, separators);
    }
    return count > 1 && count <= column_count ? found : "";
}

static void offer(finder_t *finder, phrase_t phrase)
{
    phrase_t **link = &finder->phrases;
    for (; *link; link = &(*link)->next) {
        const char *heading = (*link)->heading;
        if (strcmp((*link)->regex, phrase.regex) == 0 &&
            strcmp(heading ? heading : "", phrase.heading ? phrase.heading : "") == 0) {
            return;
        }
    }
    if (finder->phrase_count < MAX_PHRASES && strlen(phrase.regex) < 200) {
        finder->phrase_count++;
        *link = ARENA_NEW(finder->arena, phrase_t);
        **link = phrase;
    }
}

// Which number of the shape the pattern finds first: its index, or the count for none.
static size_t index_found(pattern_t *pattern, const shape_t *shape)
{
    pattern_match_t match;
    size_t index = 0;
    bool is_found = pattern && pattern_find(pattern, shape->line, 0, &match) == PATTERN_FOUND;
    while (index < shape->cut.count &&
           !(is_found && shape->cut.numbers[index].start == shape->line + match.group_start)) {
        index++;
    }
    return index;
}

typedef enum {
    AIM_MISSES, // it finds another number of the line
    AIM_SHARED, // in other lines it finds a number with another label
    AIM_TRUE,
} aim_t;

static aim_t aim_of(finder_t *finder, const shape_t *shape, size_t index, const char *regex)
{
    problem_t problem;
    pattern_t *pattern = pattern_compile(finder->arena, regex, &problem);
    if (index_found(pattern, shape) != index) {
        return AIM_MISSES;
    }
    for (const shape_t *other = finder->shapes; other < finder->shapes + finder->shape_count;
         other++) {
        size_t found = index_found(pattern, other);
        if (found < other->cut.count && other->count > 1 &&
            !are_equal(label_of(&other->cut, found), label_of(&shape->cut, index))) {
            return AIM_SHARED;
        }
    }
    return AIM_TRUE;
}

// What must follow the number for a later flag of its line to be 1; NULL if there is no such flag.
static const char *flag_after(finder_t *finder, const shape_t *shape, size_t index, bool *is_named)
{
    arena_t *arena = finder->arena;
    const cut_t *cut = &shape->cut;
    for (size_t i = index + 1; i < cut->count; i++) {
        span_t label = label_of(cut, i);
        if (shape->has_other >> i & 1) {
            continue;
        }
        *is_named = labels_read(finder->labels, words_of(arena, label), "").is_validity ||
                    labels_read(finder->labels, column_heading(finder, shape, i), "").is_validity;
        if (!*is_named && !((shape->has_zero & shape->has_one) >> i & 1)) {
            continue;
        }
        if (i == index + 1) {
            return arena_printf(arena, "%s1", regex_of(arena, cut->texts[i]));
        }
        if (label.length > 0 && i + 1 == cut->count) {
            return arena_printf(arena, ".*%s *1", regex_of(arena, label));
        }
        if (i + 1 == cut->count && trimmed(cut->texts[i + 1]).length == 0) {
            return "\\b.*\\b1\\s*$";
        }
    }
    return NULL;
}

// Offers the phrase with and without its flag, if it finds the right number. Returns its aim.
static aim_t offer_number(finder_t *finder, const shape_t *shape, size_t index, phrase_t phrase,
                          const char *before, const char *after)
{
    arena_t *arena = finder->arena;
    const char *number = shape->has_point >> index & 1 ? "(-?\\d+\\.?\\d*)" : "(-?\\d+)";
    phrase.regex = arena_printf(arena, "%s%s%s", before, number, after);
    aim_t aim = aim_of(finder, shape, index, phrase.regex);
    if (aim == AIM_MISSES) {
        return aim;
    }
    phrase.merit -= aim == AIM_SHARED ? 3 : 0;
    bool is_named = false;
    bool may_have_flag = !finder->is_screen && (phrase.label.vital != VITAL_COUNT ||
                                                label_of(&shape->cut, index).length == 0);
    const char *flag = may_have_flag ? flag_after(finder, shape, index, &is_named) : NULL;
    if (!flag || !is_named) {
        offer(finder, phrase);
    }
    if (flag) {
        phrase.regex = arena_printf(arena, "%s%s%s", before, number, flag);
        phrase.where = arena_printf(arena, "%s, while its flag is 1,", phrase.where);
        phrase.merit -= is_named ? 0 : 1;
        offer(finder, phrase);
    }
    return aim;
}

// By the shortest words that no other number has, since the others may change with the reading.
static void offer_by_label(finder_t *finder, const shape_t *shape, size_t index, phrase_t phrase)
{
    arena_t *arena = finder->arena;
    span_t label = label_of(&shape->cut, index), text = shape->cut.texts[index];
    span_t gap = from(text, (size_t)(label.start + label.length - text.start));
    const char *spaces = length_before(gap, "\t\n") < gap.length ? "\\s*" : " *";
    if (trimmed(gap).length > 0) {
        spaces = length_before(gap, "\n") < gap.length ? "[^\\w\\n]*\\n[^\\w\\n]*?" : "[^\\w\\n]*?";
    }
    span_t lead = {text.start, text.length - gap.length};
    bool starts_row = finder->is_screen && label.start > shape->line && label.start[-1] == '\n';
    label_t own = labels_read(finder->labels, words_of(arena, label), "");
    const char *const befores[] = {
        regex_of(arena, from(label, own.is_average ? 0 : own.start)),
        regex_of(arena, label),
        starts_row ? arena_printf(arena, "(?m)^%s", regex_of(arena, label))
                   : arena_printf(arena, "%s%s", index == 0 ? "^" : "\\d", regex_of(arena, lead)),
    };
    phrase.where = arena_printf(arena, "the number after \"%s\"", words_of(arena, label));
    // A single letter also ends other words.
    const char *boundary = label.length == 1 && index == 0 ? "\\b" : "";
    for (size_t i = 0; i < COUNT_OF(befores); i++) {
        const char *before =
            arena_printf(arena, "%s%s%s", i < 2 ? boundary : "", befores[i], spaces);
        if (offer_number(finder, shape, index, phrase, before, "") == AIM_TRUE) {
            return;
        }
    }
}

static const char *repeated(arena_t *arena, const char *regex, size_t count)
{
    return count > 1 ? arena_printf(arena, "(?:%s){%zu}", regex, count) : count ? regex : "";
}

// All of the line up to a number.
static const char *regex_before(arena_t *arena, const cut_t *cut, size_t index)
{
    const char *regex = arena_printf(arena, "^%s", regex_of(arena, cut->texts[0]));
    for (size_t i = 1, repeats; i <= index; i += repeats) {
        span_t text = cut->texts[i];
        for (repeats = 1;
             i + repeats <= index && are_equal(trimmed(cut->texts[i + repeats]), trimmed(text));) {
            repeats++;
        }
        const char *column = arena_printf(
            arena, "[-\\d.]+%s", trimmed(text).length > 0 ? regex_of(arena, text) : "\\s+");
        regex = arena_printf(arena, "%s%s", regex, repeated(arena, column, repeats));
    }
    return regex;
}

// Just enough to tell the line from one that has fewer or more columns.
static const char *regex_after(arena_t *arena, const cut_t *cut, size_t index)
{
    span_t text = trimmed(cut->texts[index + 1]);
    if (text.length == 0) {
        return index + 1 == cut->count ? "\\s*$" : "\\s+\\S";
    }
    size_t length = utf8_length(text.start);
    return arena_printf(arena, "%s%s", text.start > cut->texts[index + 1].start ? "\\s*" : "",
                        regex_of(arena, (span_t){text.start, length > 0 ? length : 1}));
}

static void offer_by_column(finder_t *finder, const shape_t *shape, size_t index, phrase_t phrase)
{
    arena_t *arena = finder->arena;
    const char *before = regex_before(arena, &shape->cut, index);
    const char *after = regex_after(arena, &shape->cut, index);
    phrase.where = shape->cut.count > 1 ? arena_printf(arena, "column %zu", index + 1)
                                        : "the number on a line of its own";
    const char *heading = column_heading(finder, shape, index);
    if (*heading) {
        phrase.where = arena_printf(arena, "the column \"%s\"", heading);
    }
    phrase.merit -= 1;
    bool has_heading = shape->count_right_below > 0 && shape->cut.count == 1;
    if (has_heading) {
        span_t above = trimmed((span_t){shape->above, strnlen(shape->above, MAX_WORDS_LENGTH)});
        phrase_t under = phrase;
        under.heading = regex_of(arena, above);
        under.label = labels_read(finder->labels, words_of(arena, above),
                                  words_of(arena, unit_of(&shape->cut, index)));
        under.where = arena_printf(arena, "the number under \"%s\"", words_of(arena, above));
        // What follows a banner once is not what the banner names.
        under.label.is_certain &= shape->count > 1;
        offer_number(finder, shape, index, under, before, after);
    }
    offer_number(finder, shape, index, phrase, before, after);
}

// Counts rows and numbers alone, since icons and traces come and go between them.
static void offer_by_place(finder_t *finder, const shape_t *shape, size_t index, phrase_t phrase)
{
    arena_t *arena = finder->arena;
    place_t place = place_of(shape, index);
    // A row without words must not match a message that has a number in it.
    bool has_words = false;
    for (size_t i = 0; i < place.text.length; i++) {
        has_words |= isalpha((unsigned char)place.text.start[i]) != 0;
    }
    const char *skip = has_words ? "[^\\d\\n]" : "[^\\w\\n]";
    const char *before =
        arena_printf(arena, "^%s%s*?%s", repeated(arena, ".*\\n", place.row), skip,
                     repeated(arena, arena_printf(arena, "[\\d.]+%s+?", skip), place.earlier));
    // The later numbers must be there too, or an unread one would put its neighbour in its place.
    const char *after = repeated(arena, "[^\\d.\\n]+[\\d.]+", place.later);
    phrase.where = arena_printf(arena, "number %zu of row %zu", place.earlier + 1, place.row + 1);
    phrase.merit -= 4;
    offer_number(finder, shape, index, phrase, before, after);
}

static void offer_numbers(finder_t *finder, const shape_t *shape)
{
    arena_t *arena = finder->arena;
    for (size_t i = 0; i < shape->cut.count; i++) {
        span_t label = label_of(&shape->cut, i), unit = unit_of(&shape->cut, i);
        const char *name = column_heading(finder, shape, i);
        bool is_beside = label.length > 0 &&
                         (!finder->is_screen || label.start >= place_of(shape, i).text.start);
        name = is_beside || !*name ? words_of(arena, label) : name;
        bool is_below =
            shape->cut.texts[i + 1].start + length_before(shape->cut.texts[i + 1], "\n") <
            unit.start;
        // What stands on the next row is more likely its own number's label than this one's unit.
        phrase_t phrase = {.label = labels_read(finder->labels, name,
                                                is_below && *name ? "" : words_of(arena, unit))};
        if (label.length > 0) {
            offer_by_label(finder, shape, i, phrase);
        }
        if (unit.length > 0) {
            phrase_t by_unit = phrase;
            by_unit.where = arena_printf(arena, "the number before \"%s\"", words_of(arena, unit));
            by_unit.merit = is_below ? -3 : label.length > 0 ? -2 : 0;
            offer_number(
                finder, shape, i, by_unit, "",
                arena_printf(arena, "%s%s", is_below ? "\\s*" : " *", regex_of(arena, unit)));
        }
        if (finder->is_screen) {
            offer_by_place(finder, shape, i, phrase);
        } else if (label.length <= 1) {
            offer_by_column(finder, shape, i, phrase);
        }
    }
}

static void offer_events(finder_t *finder, const shape_t *shape)
{
    arena_t *arena = finder->arena;
    const cut_t *cut = &shape->cut;
    phrase_t phrase = {.is_event = true, .comes_with_numbers = cut->count > 0};
    bool has_words = false;
    for (size_t i = 0; i <= cut->count; i++) {
        span_t text = trimmed(cut->texts[i]);
        if (text.length == 0 || (cut->count > 0 && !has_letter(text))) {
            continue;
        }
        text.length = text.length < MAX_WORDS_LENGTH ? text.length : MAX_WORDS_LENGTH;
        const char *words = words_of(arena, text);
        bool is_short = text.length < 3, starts = text.start == shape->line;
        // The anchor also keeps it to one event in a line.
        phrase.regex = arena_printf(arena, "^%s%s%s", starts ? "" : ".*", regex_of(arena, text),
                                    !is_short        ? ""
                                    : i < cut->count ? " *-?\\d"
                                                     : "\\s*$");
        phrase.where = arena_printf(arena, "the lines with \"%s\"", words);
        phrase.label = labels_read(finder->labels, words, "");
        phrase.merit = has_words ? -1 : 0;
        has_words = true;
        offer(finder, phrase);
    }
    if (!has_words && cut->count > 0) {
        phrase.regex = arena_printf(arena, "%s[-\\d.]+%s", regex_before(arena, cut, cut->count - 1),
                                    regex_after(arena, cut, cut->count - 1));
        phrase.where = "the lines of bare numbers";
        phrase.label.vital = VITAL_COUNT;
        offer(finder, phrase);
    }
}

static int compare_counts(const void *one, const void *other)
{
    const shape_t *left = one, *right = other;
    if (left->count != right->count) {
        return left->count > right->count ? -1 : 1;
    }
    return (left->hash > right->hash) - (left->hash < right->hash);
}

const phrase_t *phrases_find(arena_t *arena, const labels_t *labels, const series_t *lines,
                             bool is_screen)
{
    finder_t *finder = ARENA_NEW(arena, finder_t);
    finder->arena = arena;
    finder->labels = labels;
    finder->is_screen = is_screen;
    sort_into_shapes(finder, lines);
    qsort(finder->shapes, finder->shape_count, sizeof(shape_t), compare_counts);
    for (size_t i = 0; i < finder->shape_count && finder->phrase_count < MAX_PHRASES; i++) {
        offer_numbers(finder, &finder->shapes[i]);
        if (!is_screen && finder->shapes[i].count > 1) {
            offer_events(finder, &finder->shapes[i]);
        }
    }
    return finder->phrases;
}
