sim_sources += files(
  'cases.c',
  'factor.c',
  'workers.c',
)
