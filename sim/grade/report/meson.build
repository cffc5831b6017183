sim_sources += files(
  'baseline.c',
  'json.c',
  'junit.c',
  'terminal.c',
  'words.c',
)
