sim_sources += files(
  'bench.c',
)
