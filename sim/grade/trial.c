#include "sim/grade/trial.h"

#include <string.h>

#include "sim/base/choices.h"
#include "sim/base/file.h"
#include "sim/document/document.h"
#include "sim/document/library.h"
#include "sim/scenario/fields.h"
#include "sim/scenario/scenario.h"

#define MAX_NAME_LENGTH 40
#define NAME_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_."

const char *const trial_vital_names[] = {"rate", "beats", "spo2", "breath_rate", NULL};

// In the order of their enumerations.
static const char *const roles[] = {"required", "optional", "control", NULL};
static const char *const takes[] = {"most",  "least",         "mean",           "sum", "passed",
                                    "cases", "lowest_passed", "highest_passed", NULL};

const field_t trial_fields[] = {
    {NESTED_FIELD("format"), .help = "1"},
    {NESTED_FIELD("extends"), .help = "a built-in trial or a file that this one is laid over"},
    {FIELD(trial_t, question, TEXT), .required = true, .help = "what the trial finds out"},
    {FIELD(trial_t, order, NUMBER), .fallback = 1000, .help = "its place on the card"},
    {NESTED_FIELD("scenario"), .required = true,
     .help = "what is laid over the firmware's board, with times from when it has settled"},
    {NESTED_FIELD("judges"),
     .help = "a list of the vital signs whose checks count; by default all"},
    {NESTED_FIELD("cases"), .help = "a list of cases; by default, one"},
    {FIELD(trial_t, min_passed_pct, NUMBER), .unit = "%", .min = 1, .max = 100, .fallback = 100,
     .help = "the share of its required cases that must pass"},
    {NESTED_FIELD("figures"), .help = "a list of figures"},
    {FIELD(trial_t, not_applicable, TEXT),
     .help = "why it is skipped if no case has what it needs"},
    {FIELD(trial_t, shows_accuracy, FLAG), .help = "its readings go into the page's plots"},
    {0},
};

const field_t case_group_fields[] = {
    {FIELD(case_group_t, name, TEXT), .help = "for its file, and for figures to choose it by"},
    {NESTED_FIELD("scenario"), .help = "what is laid over the trial's"},
    {FIELD(case_group_t, vary, TEXT), .help = "a path, as for --set"},
    {NESTED_FIELD("values"), .help = "a list of numbers or names for that path; each makes a case"},
    {FIELD(case_group_t, during, TEXT),
     .help = "how the sentence on a failure begins; {} is the value"},
    {FIELD(case_group_t, role, CHOICE), .choices = roles,
     .help = "an optional case only adds to figures; a check that a control fails too is excused"},
    {NESTED_FIELD("needs"),
     .help =
         "a list of signals that must reach the board, and \"millis()\" for an Arduino's clock"},
    {FIELD(case_group_t, time_scale, NUMBER), .min = 0.1, .max = 100, .fallback = 1,
     .help = "stretches all its times, and the wait before them"},
    {0},
};

const field_t figure_rule_fields[] = {
    {FIELD(figure_rule_t, name, TEXT), .required = true, .help = "its key in the JSON"},
    {FIELD(figure_rule_t, take, CHOICE), .required = true, .choices = takes,
     .help = "what is taken over the cases; the last two end the longest run of passing values"},
    {FIELD(figure_rule_t, of, TEXT),
     .help = "for the first four: CHECK.FIGURE, or a signal with readings"},
    {FIELD(figure_rule_t, cases, TEXT), .help = "only the cases of this name"},
    {FIELD(figure_rule_t, times, NUMBER), .fallback = 1, .help = "a factor, as 100 for a share"},
    {FIELD(figure_rule_t, says, TEXT),
     .help = "its words on the card; {} is its value, and {NAME} another figure's"},
    {FIELD(figure_rule_t, otherwise, TEXT), .help = "its words if it has no value"},
    {0},
};

vital_t trial_vital_named(const char *name)
{
    vital_t vital = 0;
    while (vital < VITAL_COUNT && !(name && strcmp(name, trial_vital_names[vital]) == 0)) {
        vital++;
    }
    return vital;
}

// Names become those of files.
static bool is_a_name(const char *text)
{
    size_t length = strlen(text);
    return length > 0 && length <= MAX_NAME_LENGTH && strspn(text, NAME_CHARACTERS) == length;
}

static bool check_name(const json_t *name, problem_t *problem)
{
    return !name || (name->text && is_a_name(name->text)) ||
           JSON_MISMATCH(problem, name, "a name of at most 40 letters, digits, - _ and .");
}

static bool check_scenario(const json_t *scenario, problem_t *problem)
{
    const json_t *checks = json_member(scenario, "expect");
    if (scenario && !(fields_check_keys(scenario, scenario_fields, NULL, problem) &&
                      fields_expect_list(checks, MAX_CHECKS, "checks", problem) &&
                      fields_expect_kind(json_member(scenario, "actions"), JSON_ARRAY, problem))) {
        return false;
    }
    JSON_FOR_EACH (check, checks) {
        if (!fields_expect_kind(check, JSON_OBJECT, problem)) {
            return false;
        }
    }
    return true;
}

static bool read_group(arena_t *arena, const json_t *object, case_group_t *group,
                       problem_t *problem)
{
    group->values = json_member(object, "values");
    group->needs = json_member(object, "needs");
    group->scenario = json_member(object, "scenario");
    if (!fields_read_plain(arena, object, case_group_fields, group, problem) ||
        !check_name(json_member(object, "name"), problem) ||
        !fields_expect_list(group->values, MAX_TRIAL_CASES, "values", problem) ||
        !fields_expect_kind(group->needs, JSON_ARRAY, problem) ||
        !check_scenario(group->scenario, problem)) {
        return false;
    }
    if (!group->vary != (json_count(group->values) == 0)) {
        return JSON_FAIL(problem, object, "\"vary\" and some \"values\" go together");
    }
    JSON_FOR_EACH (value, group->values) {
        if (value->kind != JSON_NUMBER && !(value->text && is_a_name(value->text))) {
            return JSON_MISMATCH(problem, value, "a number or a name");
        }
    }
    JSON_FOR_EACH (need, group->needs) {
        if (!need->text) {
            return JSON_MISMATCH(problem, need, "the name of a signal");
        }
    }
    return true;
}

static bool read_groups(arena_t *arena, const json_t *list, trial_t *trial, problem_t *problem)
{
    const json_t one_plain_case = {JSON_ARRAY, .first = &(json_t){.kind = JSON_OBJECT}};
    list = list ? list : &one_plain_case;
    if (!fields_expect_kind(list, JSON_ARRAY, problem)) {
        return false;
    }
    trial->groups = ARENA_ARRAY(arena, case_group_t, json_count(list));
    size_t case_count = 0;
    bool has_required = false;
    JSON_FOR_EACH (object, list) {
        case_group_t *group = &trial->groups[trial->group_count++];
        if (!read_group(arena, object, group, problem)) {
            return false;
        }
        case_count += group->vary ? json_count(group->values) : 1;
        has_required |= group->role == CASES_REQUIRED;
    }
    if (case_count > MAX_TRIAL_CASES) {
        return JSON_FAIL(problem, list, "makes more than %d cases", MAX_TRIAL_CASES);
    }
    return has_required || JSON_FAIL(problem, list, "no case is required, so it could never fail");
}

static bool names_a_group(const trial_t *trial, const json_t *name, problem_t *problem)
{
    choices_t choices = {.wanted = name->text};
    for (size_t i = 0; i < trial->group_count; i++) {
        if (trial->groups[i].name && choices_match(&choices, trial->groups[i].name)) {
            return true;
        }
    }
    CHOICES_FAIL(&choices, problem, "no case is called \"%s\"", name->text);
    return json_blame(problem, name);
}

// Each {NAME} in its words must be that of a figure.
static bool check_words(arena_t *arena, const trial_t *trial, const figure_rule_t *rule,
                        problem_t *problem)
{
    for (const char *gap = rule->says; gap && (gap = strchr(gap, '{')); gap++) {
        choices_t choices = {.wanted = arena_copy(arena, gap + 1, strcspn(gap + 1, "}"))};
        bool is_known = !*choices.wanted;
        for (size_t i = 0; i < trial->figure_count; i++) {
            is_known |= choices_match(&choices, trial->figures[i].name);
        }
        if (!is_known) {
            CHOICES_FAIL(&choices, problem, "no figure is called \"%s\"", choices.wanted);
            return json_blame(problem, json_member(rule->json, "says"));
        }
    }
    return true;
}

static bool read_figures(arena_t *arena, const json_t *list, trial_t *trial, problem_t *problem)
{
    if (!fields_expect_list(list, MAX_TRIAL_FIGURES, "figures", problem)) {
        return false;
    }
    trial->figures = ARENA_ARRAY(arena, figure_rule_t, json_count(list));
    JSON_FOR_EACH (object, list) {
        figure_rule_t *rule = &trial->figures[trial->figure_count++];
        rule->json = object;
        if (!fields_read_plain(arena, object, figure_rule_fields, rule, problem) ||
            !check_name(json_member(object, "name"), problem) ||
            (rule->cases && !names_a_group(trial, json_member(object, "cases"), problem))) {
            return false;
        }
        if ((rule->take <= TAKE_SUM) != (rule->of != NULL)) {
            return JSON_FAIL(problem, object, "\"%s\" %s \"of\"", takes[rule->take],
                             rule->of ? "takes no" : "needs");
        }
        for (const figure_rule_t *other = trial->figures; other != rule; other++) {
            if (strcmp(other->name, rule->name) == 0) {
                return JSON_FAIL(problem, object, "another figure is called \"%s\"", rule->name);
            }
        }
        // Whoever takes the least of something fears that it is too small.
        rule->more_is_better = rule->take == TAKE_LEAST || rule->take == TAKE_PASSED ||
                               rule->take == TAKE_CASES || rule->take == TAKE_HIGHEST_PASSED;
    }
    for (size_t i = 0; i < trial->figure_count; i++) {
        if (!check_words(arena, trial, &trial->figures[i], problem)) {
            return false;
        }
    }
    return true;
}

static bool read_judges(const json_t *list, trial_t *trial, problem_t *problem)
{
    memset(trial->judges, !list, sizeof trial->judges);
    if (!fields_expect_kind(list, JSON_ARRAY, problem)) {
        return false;
    }
    JSON_FOR_EACH (name, list) {
        int vital = fields_choose(name, trial_vital_names, problem);
        if (vital < 0) {
            return false;
        }
        trial->judges[vital] = true;
    }
    return true;
}

trial_t *trial_read(arena_t *arena, const json_t *document, const char *path, problem_t *problem)
{
    trial_t *trial = ARENA_NEW(arena, trial_t);
    const char *file = path_name(path);
    trial->name = arena_copy(arena, file, strcspn(file, "."));
    trial->scenario = json_member(document, "scenario");
    bool ok = (is_a_name(trial->name) ||
               FAIL(problem, "%s: name a trial with at most %d letters, digits, - and _", path,
                    MAX_NAME_LENGTH)) &&
              fields_read_plain(arena, document, trial_fields, trial, problem) &&
              check_scenario(trial->scenario, problem) &&
              read_judges(json_member(document, "judges"), trial, problem) &&
              read_groups(arena, json_member(document, "cases"), trial, problem) &&
              read_figures(arena, json_member(document, "figures"), trial, problem);
    return ok ? trial : NULL;
}

static void insert(trial_list_t *list, const trial_t *trial)
{
    size_t place = list->count++;
    for (; place > 0 && list->trials[place - 1]->order > trial->order; place--) {
        list->trials[place] = list->trials[place - 1];
    }
    list->trials[place] = trial;
}

static bool add_file(trial_list_t *list, arena_t *arena, const char *library, const char *path,
                     bool is_built_in, problem_t *problem)
{
    document_reader_t reader = {.arena = arena};
    const json_t *document =
        document_read(&reader, &(scenario_request_t){path, .library = library}, problem);
    if (document && !reader.is_trial) {
        return FAIL(problem, "%s: is no trial, which has a \"question\" and a \"scenario\"", path);
    }
    trial_t *trial = document ? trial_read(arena, document, path, problem) : NULL;
    if (!trial) {
        return false;
    }
    trial->is_built_in = is_built_in;
    size_t kept = 0;
    for (size_t i = 0; i < list->count; i++) {
        if (strcmp(list->trials[i]->name, trial->name) != 0) {
            list->trials[kept++] = list->trials[i];
        }
    }
    list->count = kept;
    if (list->count == MAX_TRIALS) {
        return FAIL(problem, "%s: more than %d trials", path, MAX_TRIALS);
    }
    insert(list, trial);
    return true;
}

// A file whose name begins with _ is there to be extended.
static bool add_folder(trial_list_t *list, arena_t *arena, const char *library, const char *folder,
                       bool is_built_in, problem_t *problem)
{
    const collection_t files = {"trial", ".", ".json"};
    size_t found = 0;
    for (const char **name = library_names(arena, folder, &files); *name; name++) {
        const char *path = arena_printf(arena, "%s/%s.json", folder, *name);
        if (!strchr("_.", **name) && ++found &&
            !add_file(list, arena, library, path, is_built_in, problem)) {
            return false;
        }
    }
    return found > 0 || FAIL(problem, "%s: holds no trial", folder);
}

bool trials_add(trial_list_t *list, arena_t *arena, const char *library, const char *path,
                problem_t *problem)
{
    return (path_is_folder(path) ? add_folder : add_file)(list, arena, library, path, false,
                                                          problem);
}

bool trials_add_built_in(trial_list_t *list, arena_t *arena, const char *library,
                         problem_t *problem)
{
    const char *folder = arena_printf(arena, "%s/%s", library, trial_collection.folder);
    return add_folder(list, arena, library, folder, true, problem);
}

bool trials_keep(trial_list_t *list, arena_t *arena, const char *const *names, size_t count,
                 problem_t *problem)
{
    bool is_named[MAX_TRIALS] = {false};
    for (size_t i = 0; i < count; i++) {
        for (char *rest = arena_printf(arena, "%s", names[i]); rest;) {
            choices_t choices = {.wanted = strsep(&rest, ",")};
            size_t index = 0;
            while (index < list->count && !choices_match(&choices, list->trials[index]->name)) {
                index++;
            }
            if (index == list->count) {
                return CHOICES_FAIL(&choices, problem, "--only: no trial is called \"%s\"",
                                    choices.wanted);
            }
            is_named[index] = true;
        }
    }
    size_t kept = 0;
    for (size_t i = 0; i < list->count; i++) {
        if (is_named[i] || count == 0) {
            list->trials[kept++] = list->trials[i];
        }
    }
    list->count = kept;
    return true;
}
