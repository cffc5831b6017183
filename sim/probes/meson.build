sim_sources += files(
  'cpu_meter.c',
  'edge_probe.c',
  'outlet.c',
  'power_meter.c',
  'probes.c',
  'profile.c',
  'screen_text.c',
  'variable_probe.c',
)
