api_sources = files(
  'changing.c',
  'events.c',
  'handle.c',
  'judging.c',
  'reading.c',
  'running.c',
  'setting_up.c',
  'variables.c',
)
api_include = include_directories('.')
api_symbols = meson.current_source_dir() / 'vitalrig.map'

install_headers('vitalrig.h')
