#include "sim/sketch/installed.h"

#include <stdlib.h>
#include <string.h>

#include "sim/base/file.h"
#include "sim/sketch/properties.h"

static void add_folder(arena_t *arena, list_t *list, const char *path)
{
    list_add_new(arena, list, path && *path ? path_absolute(arena, path) : NULL);
}

installed_t installed_find(watch_t *watch)
{
    arena_t *arena = watch->arena;
    const char *home = getenv("HOME");
    home = home && home[0] == '/' ? home : "/nonexistent";
    const char *platformio = getenv("PLATFORMIO_CORE_DIR");
    installed_t installed = {.platformio = platformio && platformio[0] == '/'
                                               ? platformio
                                               : path_in(arena, home, ".platformio")};
    add_folder(arena, &installed.sketchbooks, getenv("ARDUINO_DIRECTORIES_USER"));
    add_folder(arena, &installed.data, getenv("ARDUINO_DIRECTORIES_DATA"));

    list_t files = LIST(".arduinoIDE/arduino-cli.yaml", ".arduino15/arduino-cli.yaml",
                        ".arduino15/preferences.txt");
    for (size_t i = 0; i < files.count; i++) {
        properties_t settings = {.arena = arena};
        (path_has_extension(files.items[i], ".yaml") ? properties_read_yaml : properties_read)(
            &settings, watch_read(watch, path_in(arena, home, files.items[i]), NULL));
        add_folder(arena, &installed.sketchbooks, properties_get(&settings, "directories.user"));
        add_folder(arena, &installed.sketchbooks, properties_get(&settings, "sketchbook.path"));
        add_folder(arena, &installed.data, properties_get(&settings, "directories.data"));
    }
    add_folder(arena, &installed.sketchbooks, path_in(arena, home, "Arduino"));
    add_folder(arena, &installed.sketchbooks, path_in(arena, home, "snap/arduino/current/Arduino"));
    add_folder(arena, &installed.data, path_in(arena, home, ".arduino15"));
    add_folder(arena, &installed.data, path_in(arena, home, "snap/arduino/current/.arduino15"));
    return installed;
}

const char *installed_newest(watch_t *watch, const char *folder)
{
    list_t versions = watch_list(watch, folder);
    const char *newest = NULL;
    for (size_t i = 0; i < versions.count; i++) {
        newest = !newest || strverscmp(versions.items[i], newest) > 0 ? versions.items[i] : newest;
    }
    return newest;
}
