sim_sources += files(
  'console.c',
  'html.c',
  'junit.c',
  'marks.c',
  'outcome.c',
  'profile_table.c',
  'result_json.c',
  'trace_log.c',
  'trace_table.c',
  'trace_vcd.c',
)
