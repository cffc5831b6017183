#include "sim/sweep/shard.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "sim/base/text.h"

#define LABEL_START "# vitalrig shard "

void shard_write_label(FILE *stream, shard_t shard, uint64_t identity, const char *name,
                       const plan_t *plan)
{
    char *text = NULL;
    size_t size = 0;
    FILE *label = open_memstream(&text, &size);
    fprintf(label, LABEL_START "%zu/%zu {\"sweep\": \"%016" PRIx64 "\", \"name\": ", shard.number,
            shard.count, identity);
    write_json_string(label, name);
    fprintf(label, ", \"samples\": %zu, \"draw_seed\": %" PRIu64 ", \"paths\": [",
            plan->sample_count, plan->seed);
    for (size_t i = 0; i < plan->factor_count; i++) {
        fprintf(label, "%s{\"%s\": ", i > 0 ? ", " : "",
                factor_is_drawn(&plan->factors[i]) ? "draw" : "vary");
        write_json_string(label, plan->factors[i].text);
        fputc('}', label);
    }
    fputs("]}", label);
    fclose(label);
    write_csv_text(stream, text);
    fputc('\n', stream);
    free(text);
}

bool shard_parse(const char *text, shard_t *shard)
{
    size_t first_length = strspn(text, "0123456789");
    if (text[first_length] != '/') {
        return false;
    }
    const char *second = text + first_length + 1;
    *shard = (shard_t){strtoul(text, NULL, 10), strtoul(second, NULL, 10)};
    return !second[strspn(second, "0123456789")] && shard->number >= 1 &&
           shard->number <= shard->count && shard->count <= MAX_SHARDS;
}

const char *shard_read_label(char *cell, shard_t *shard)
{
    bool is_label = cell && strncmp(cell, LABEL_START, strlen(LABEL_START)) == 0;
    char *rest = is_label ? cell + strlen(LABEL_START) : NULL;
    return rest && shard_parse(strsep(&rest, " "), shard) ? rest : NULL;
}

static double whole_member(const json_t *object, const char *key)
{
    const json_t *value = json_member(object, key);
    return value ? clamp(value->number, 0, 0x1p53) : 0;
}

const char *shard_read_plan(arena_t *arena, const char *label, plan_t *plan)
{
    problem_t ignored;
    const json_t *about = json_parse_option(arena, label, "", &ignored);
    plan->sample_count = (size_t)whole_member(about, "samples");
    plan->seed = (uint64_t)whole_member(about, "draw_seed");
    const json_t *paths = json_member(about, "paths");
    JSON_FOR_EACH (item, paths) {
        const char *drawn = json_member_text(item, "draw");
        const char *text = drawn ? drawn : json_member_text(item, "vary");
        if (!text || !plan_add(arena, plan, text, drawn != NULL, &ignored)) {
            return NULL;
        }
    }
    return plan_finish(plan, &ignored) ? json_member_text(about, "name") : NULL;
}
