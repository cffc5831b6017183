sim_sources += files(
  'family.c',
  'page.c',
  'reference.c',
  'schema.c',
  'schema_fields.c',
)
