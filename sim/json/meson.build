sim_sources += files(
  'json.c',
  'json_parse.c',
  'merge.c',
  'override.c',
)
