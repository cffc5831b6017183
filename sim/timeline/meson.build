sim_sources += files(
  'graph.c',
  'reach.c',
  'timeline.c',
)
