sim_sources += files(
  'agreement.c',
  'baseline.c',
  'json.c',
  'junit.c',
  'moments.c',
  'page.c',
  'terminal.c',
  'words.c',
)
