#include "sim/discover/readings/labels.h"

#include <assert.h>
#include <ctype.h>

#include "models/units.h"
#include "sim/base/pattern.h"

// A short name on its own, or as a word of camelCase.
#define WORD(names) "(?-i:(?<![A-Za-z])|(?<=[a-z])(?=[A-Z]))(?:" names ")(?-i:(?![a-z]))"

// The first that matches holds, since a breath rate is in bpm too.
static const struct {
    vital_t vital;
    bool is_certain;
    const char *words;
} names[] = {
    {VITAL_BREATH_RATE, true,
     "resp(?:ir|[ _.]*rate)|breath\\w*[ _/]*(?:rate|per|min|bpm)|brpm|atemfreq|atemz|ademfreq|"
     "pernapasan|solunum|呼吸|" WORD("resp")},
    {VITAL_SPO2, true,
     "s[pa] ?[o0]2|spo₂|saturat|satura[cçzs]|sättigung|ox[yi]g[eéê]|oxíg|ossig|oks[ij]+[eg]|"
     "sauerstoff|zuurstof|血氧|" WORD("o2|spo|sat")},
    {VITAL_BREATH_RATE, false, "breath|atem|napas|" WORD("rr|br|fr")},
    {VITAL_RATE, true,
     "bpm|b/min|(?:heart|pulse|beat)[ _-]*rate|(?:beats?|hb)[ _]*(?:per|/)|fre[cq]\\S*[ _]*card|"
     "ritmo|pulsa[cç]|latidos|batimento|battit|herzfreq|herzschl|hartslag|pouls|detak|denyut|nab["
     "iı]z|"
     "nabız|tętno|tetno|nhip|[Пп]ульс|ЧСС|心率|心拍|" WORD("hr(?!v)|lpm|fc|puls")},
    {VITAL_RATE, false, "puls|heart|beat|rate|herz|cardi|♥|/min|" WORD("pr|hb|hf|ppm")},
    {VITAL_SPO2, false, "%|" WORD("oxy?")},
};

enum {
    AVERAGE,
    OTHER,
    VALIDITY,
    BEAT,
    TRAIT_COUNT
};

static const char *const traits[TRAIT_COUNT] = {
    [AVERAGE] = "avg|aver|mean|medi[ao]|smooth|filt|promedio|moyen|mittel|schnitt|rata|stable",
    [OTHER] = "ibi|interval|period|thresh|limit|valid|sampl|baud|hrv|target|lowest|highest|"
              "m[ai][xn]im|^\\W*min|" WORD("max|ms|hz"),
    [VALIDITY] = "(?<!in)valid|" WORD("ok"),
    [BEAT] = "beat|♥|puls|latido|schlag|batt|detak|peak",
};

struct labels {
    pattern_t *names[COUNT_OF(names)], *traits[TRAIT_COUNT];
};

static pattern_t *compile(arena_t *arena, const char *words)
{
    problem_t problem;
    pattern_t *pattern = pattern_compile(arena, arena_printf(arena, "(?i)(%s)", words), &problem);
    assert(pattern);
    return pattern;
}

labels_t *labels_create(arena_t *arena)
{
    labels_t *labels = ARENA_NEW(arena, labels_t);
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        labels->names[i] = compile(arena, names[i].words);
    }
    for (size_t i = 0; i < TRAIT_COUNT; i++) {
        labels->traits[i] = compile(arena, traits[i]);
    }
    return labels;
}

static bool has(pattern_t *pattern, const char *text)
{
    return pattern_find(pattern, text, 0, &(pattern_match_t){0}) == PATTERN_FOUND;
}

static label_t name_in(const labels_t *labels, const char *text)
{
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        pattern_match_t match;
        if (pattern_find(labels->names[i], text, 0, &match) == PATTERN_FOUND) {
            size_t start = match.group_start;
            while (start > 0 && !isspace((unsigned char)text[start - 1])) {
                start--;
            }
            return (label_t){names[i].vital, names[i].is_certain, .start = start};
        }
    }
    return (label_t){.vital = VITAL_COUNT};
}

label_t labels_read(const labels_t *labels, const char *label, const char *unit)
{
    label_t read = name_in(labels, label), by_unit = name_in(labels, unit);
    if (read.vital == VITAL_BREATH_RATE && by_unit.is_certain) {
        read.is_certain = true;
    } else if (!read.is_certain && (by_unit.is_certain || read.vital == VITAL_COUNT)) {
        read.vital = by_unit.vital;
        read.is_certain = by_unit.is_certain;
    }
    read.is_average = has(labels->traits[AVERAGE], label);
    read.is_other = has(labels->traits[OTHER], label) ||
                    (by_unit.vital == VITAL_COUNT && has(labels->traits[OTHER], unit));
    read.is_validity = has(labels->traits[VALIDITY], label);
    read.mentions_beat = has(labels->traits[BEAT], label);
    return read;
}
