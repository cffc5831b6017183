sim_sources += files(
  'actions.c',
  'adc_meter.c',
  'fights.c',
  'memory_image.c',
  'node.c',
  'node_pins.c',
  'pin_level.c',
  'power_on.c',
  'rig.c',
  'serial_lines.c',
  'serial_pins.c',
  'variable.c',
)
