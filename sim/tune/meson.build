sim_sources += files(
  'examples.c',
  'parameter.c',
  'parameter_read.c',
  'score.c',
  'search.c',
  'tuning.c',
  'tuning_report.c',
  'turning_points.c',
  'turning_report.c',
)
