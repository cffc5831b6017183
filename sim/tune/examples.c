#include "sim/tune/examples.h"

#include <inttypes.h>

#include "sim/study/cases.h"

scenario_request_t example_request(arena_t *arena, const study_t *study, const example_t *example,
                                   const setting_t *setting)
{
    override_t seed = {"--seeds", "seed", .value = arena_printf(arena, "%" PRId64, example->seed)};
    scenario_request_t request = request_with(arena, study->request, &seed, 1);
    request.path = example->path;
    return request_with_setting(arena, request, study->parameters, study->parameter_count, setting);
}
