slow_estimator = custom_target(
  'slow_estimator',
  input: respiration_node['sources'] + files('firmware/slow_estimator.c'),
  output: 'slow_estimator.elf',
  depend_files: respiration_node['headers'],
  command: [avr_compile, respiration_node['flags'], '@INPUT@', '-o', '@OUTPUT@'],
)

test(
  'respiration',
  executable(
    'test_respiration',
    'cases.c',
    'drivers.c',
    'published.c',
    'recorded.c',
    'score.c',
    build_by_default: false,
    dependencies: [support, trial_support],
  ),
  depends: [vitalrig, built_ins, slow_estimator],
  timeout: 300,
)

# Apart from the rig, which has names in common with the firmware.
test(
  'breath stream',
  executable('test_breath_stream', breath_sources, 'stream.c', build_by_default: false, dependencies: [criterion, models]),
)

respiration_trials = executable(
  'respiration_trials',
  'cases.c',
  'score.c',
  'trials.c',
  build_by_default: false,
  dependencies: trial_support,
)

test('respiration trials', respiration_trials, args: ['-e', '40'], depends: built_ins, suite: 'trials', timeout: 600)

# These seeds played no part in tuning.
benchmark('respiration trials', respiration_trials, args: ['-s', '50001'], depends: built_ins, timeout: 3600)
foreach trials : ['BIDMC', 'People']
  benchmark('respiration trials, published, ' + trials, respiration_trials, args: ['-s', '50001', '-p', '-t', trials], depends: built_ins, timeout: 3600)
endforeach
