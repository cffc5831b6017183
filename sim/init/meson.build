sim_sources += files(
  'draft.c',
  'survey.c',
)
