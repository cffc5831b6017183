foreach name : [
  '_irregular',
  '_steady',
  'breathing',
  'clock-wraps',
  'early-beats',
  'fibrillation',
  'hum',
  'light',
  'motion',
  'people',
  'pulse-stops',
  'rates',
  'resources',
  'rest',
  'saturation',
  'sensor-off',
  'skin',
  'step-down',
  'step-up',
  'weak-pulse',
]
  built_ins += fs.copyfile(
    name + '.json',
    install: true,
    install_dir: data_dir / 'scenarios/trials',
  )
endforeach
