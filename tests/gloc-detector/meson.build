gloc_trials = executable(
  'gloc_trials',
  'cases.c',
  'flight.c',
  'trials.c',
  build_by_default: false,
  dependencies: trial_support,
)

test('gloc trials', gloc_trials, args: ['-i', '-e', '13'], depends: built_ins, suite: 'trials', timeout: 600)

# These seeds played no part in tuning.
benchmark('gloc trials', gloc_trials, args: ['-s', '10001'], depends: built_ins, timeout: 3600)
