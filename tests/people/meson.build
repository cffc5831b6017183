test(
  'people',
  executable(
    'test_people',
    'draws.c',
    'finger_sensor.c',
    'pulses.c',
    'signals.c',
    build_by_default: false,
    dependencies: support,
  ),
  depends: [vitalrig, built_ins, test_images],
  timeout: 300,
)

people_trials = executable(
  'people_trials',
  'detectors.c',
  'measures.c',
  'record.c',
  'signals.c',
  'trials.c',
  build_by_default: false,
  dependencies: [support, trial_support],
)

# These seeds played no part in setting the presets.
test('people trials', people_trials, args: ['-s', '2001'], depends: [built_ins, test_images], suite: 'trials', timeout: 600)

monitor_trials = executable(
  'monitor_trials',
  'detectors.c',
  'monitor.c',
  'record.c',
  'signals.c',
  build_by_default: false,
  dependencies: [support, trial_support],
)

test('pulse-monitor trials', monitor_trials, args: '-q', depends: [built_ins, test_images], suite: 'trials', timeout: 600)
benchmark('pulse-monitor trials', monitor_trials, args: ['-s', '3001'], depends: [built_ins, test_images], timeout: 3600)

subdir('ecg')
