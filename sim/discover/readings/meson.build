sim_sources += files(
  'candidates.c',
  'following.c',
  'labels.c',
  'phrases.c',
  'readings.c',
  'series.c',
  'transcript.c',
)
