sim_sources += files(
  'built_in.c',
  'document.c',
  'library.c',
)
