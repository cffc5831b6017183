sim_sources += files(
  'exports.c',
  'run.c',
  'selection.c',
)
