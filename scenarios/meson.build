subdir('boards')
subdir('maps')
subdir('presets')
subdir('trials')

# The build tree links to each folder, so that a new scenario has its built-in name at once.
foreach folder : [
  'battery',
  'gloc-detector',
  'mouse-oximeter',
  'nirs-logger',
  'respiration-network',
  'respiration-node',
  'uno-ad8232',
  'uno-led-oximeter',
  'uno-max30102',
  'uno-pulse-sensor',
]
  built_ins += custom_target(
    folder + ' scenarios',
    output: folder,
    command: ['ln', '-sfnT', meson.current_source_dir() / folder, '@OUTPUT@'],
    build_by_default: true,
  )
  install_subdir(folder, install_dir: data_dir / 'scenarios')
endforeach
