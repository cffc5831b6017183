sim_sources += files(
  'cause.c',
  'evidence.c',
  'figures.c',
  'grade.c',
  'judge.c',
  'plan.c',
  'trial.c',
)
subdir('report')
