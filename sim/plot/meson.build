sim_sources += files(
  'axis.c',
  'curves.c',
  'envelope.c',
  'history.c',
  'lane.c',
  'layout.c',
  'lcd.c',
  'painter.c',
  'scale.c',
  'spool.c',
  'svg.c',
  'trace.c',
)
