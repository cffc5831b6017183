subdir('readings')
subdir('wiring')
sim_sources += files(
  'choice.c',
  'clues.c',
  'discover.c',
  'sensors.c',
  'start.c',
)
