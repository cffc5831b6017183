sim_sources += files(
  'debugger.c',
  'link.c',
  'target.c',
)
