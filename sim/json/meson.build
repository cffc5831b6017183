sim_sources += files(
  'json.c',
  'json_parse.c',
  'json_write.c',
)
