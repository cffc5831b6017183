sim_sources += files(
  'axis.c',
  'curves.c',
  'envelope.c',
  'glass.c',
  'history.c',
  'lane.c',
  'layout.c',
  'marks.c',
  'painter.c',
  'scale.c',
  'spool.c',
  'trace.c',
)
