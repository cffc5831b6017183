sim_sources += files(
  'page.c',
  'reference.c',
  'schema.c',
  'schema_fields.c',
)
