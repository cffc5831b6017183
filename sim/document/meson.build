sim_sources += files(
  'built_in.c',
  'document.c',
  'library.c',
  'merge.c',
  'override.c',
  'save.c',
)
