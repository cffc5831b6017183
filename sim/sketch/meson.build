sim_sources += files(
  'builder.c',
  'fingerprint.c',
  'sketch.c',
)
