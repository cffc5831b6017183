sim_sources += files(
  'activity.c',
  'draft.c',
  'layout.c',
)
