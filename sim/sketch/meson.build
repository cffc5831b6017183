sim_sources += files(
  'builder.c',
  'cache.c',
  'fingerprint.c',
  'project.c',
  'sketch.c',
)
