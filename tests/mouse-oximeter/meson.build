mouse_trials = executable(
  'mouse_trials',
  'cases.c',
  'score.c',
  'trials.c',
  build_by_default: false,
  dependencies: trial_support,
)

test('mouse trials', mouse_trials, args: ['-e', '10'], depends: built_ins, suite: 'trials', timeout: 600)

# These seeds played no part in calibration or tuning.
benchmark('mouse trials', mouse_trials, args: ['-s', '10001'], depends: built_ins, timeout: 3600)
benchmark('mouse trials, published', mouse_trials, args: ['-s', '10001', '-p', '-e', '4'], depends: built_ins, timeout: 3600)
