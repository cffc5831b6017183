#include "sim/scenario/memories.h"

#include <string.h>

#include "sim/base/choices.h"
#include "sim/scenario/fields.h"
#include "sim/scenario/loader.h"
#include "sim/scenario/nodes.h"

#define OWN_EEPROM "cpu_eeprom"
#define MAX_BANK_MEMBERS 32

static bool check_name(const loader_t *loader, const json_t *place)
{
    bool is_taken = strcmp(place->key, OWN_EEPROM) == 0;
    for (const named_memory_t *other = loader->scope->memories; other; other = other->next) {
        is_taken |= strcmp(other->name, place->key) == 0;
    }
    if (is_taken) {
        return JSON_FAIL(loader->problem, place, "another memory has this name");
    }
    return (*place->key && !strpbrk(place->key, ".=[]")) ||
           JSON_FAIL(loader->problem, place, "a memory needs a name without . = [ or ]");
}

static memory_bank_t *add_bank(const loader_t *loader, const char *name, size_t room)
{
    named_memory_t **link = &loader->scope->memories;
    while (*link) {
        link = &(*link)->next;
    }
    *link = ARENA_NEW(loader->arena, named_memory_t);
    (*link)->name = name;
    (*link)->bank.pieces = ARENA_ARRAY(loader->arena, mcu_memory_t, room);
    return &(*link)->bank;
}

static memory_bank_t *add_single(const loader_t *loader, const char *name, mcu_memory_t memory)
{
    memory_bank_t *bank = add_bank(loader, name, 1);
    bank->pieces[bank->count++] = memory;
    return bank;
}

bool memories_add(loader_t *loader, const json_t *part, mcu_memory_t memory)
{
    return check_name(loader, part) && add_single(loader, part->key, memory);
}

named_memory_t *memories_find(const scope_t *scope, const char *name, problem_t *problem)
{
    choices_t choices = {.wanted = name};
    for (named_memory_t *memory = scope->memories; memory; memory = memory->next) {
        if (choices_match(&choices, memory->name)) {
            return memory;
        }
    }
    CHOICES_FAIL(&choices, problem, "there is no memory \"%s\"", name);
    return NULL;
}

static bool add_member(const loader_t *loader, const json_t *name, memory_bank_t *bank)
{
    problem_t *problem = loader->problem;
    if (name->kind != JSON_STRING) {
        return JSON_MISMATCH(problem, name, "the name of a memory");
    }
    const named_memory_t *member = memories_find(loader->scope, name->text, problem);
    if (!member) {
        return json_blame(problem, name);
    }
    if (&member->bank == bank || member->bank.count > 1) {
        return JSON_FAIL(problem, name, "a bank cannot hold a bank");
    }
    for (size_t i = 0; i < bank->count; i++) {
        if (bank->pieces[i].bytes == member->bank.pieces[0].bytes) {
            return JSON_FAIL(problem, name, "is in the bank already");
        }
    }
    bank->pieces[bank->count++] = member->bank.pieces[0];
    return true;
}

static bool read_bank(loader_t *loader, const json_t *list)
{
    if (!check_name(loader, list) ||
        !fields_expect_list(list, MAX_BANK_MEMBERS, "memories", loader->problem)) {
        return false;
    }
    memory_bank_t *bank = add_bank(loader, list->key, json_count(list));
    JSON_FOR_EACH (name, list) {
        if (!add_member(loader, name, bank)) {
            return false;
        }
    }
    return bank->count > 0 || JSON_FAIL(loader->problem, list, "has no memory");
}

static bool load_image(loader_t *loader, const json_t *file)
{
    named_memory_t *memory = memories_find(loader->scope, file->key, loader->problem);
    if (!memory) {
        return json_blame(loader->problem, file);
    }
    if (file->kind != JSON_STRING) {
        return JSON_MISMATCH(loader->problem, file, "the path of an image");
    }
    memory->loaded_path = path_beside(loader->arena, file->file, file->text);
    document_note_input(loader->documents, memory->loaded_path);
    return memory_image_load(&memory->bank, memory->loaded_path, loader->problem) ||
           json_blame(loader->problem, file);
}

bool memories_read(loader_t *loader)
{
    for (loader->scope = nodes_first(loader); loader->scope; loader->scope = loader->scope->next) {
        const json_t *object = loader->scope->json;
        mcu_memory_t eeprom = mcu_eeprom(loader->scope->node->mcu);
        if (eeprom.size > 0) {
            add_single(loader, OWN_EEPROM, eeprom)->other_origin = EEPROM_ORIGIN;
        }
        const json_t *banks = json_member(json_member(object, "board"), "banks");
        if (!fields_read_each(loader, banks, read_bank) ||
            !fields_read_each(loader, json_member(object, "load"), load_image)) {
            return false;
        }
    }
    loader->scope = loader->scopes;
    return true;
}
