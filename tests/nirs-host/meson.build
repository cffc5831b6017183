test(
  'nirs host',
  executable(
    'test_nirs_host',
    'commands.c',
    'compiler.c',
    'decoder.c',
    'fixtures.c',
    'spectroscopy.c',
    build_by_default: false,
    dependencies: [support, nirs_host_library],
  ),
  depends: nirs_host,
)

nirs_host_trials = executable(
  'nirs_host_trials',
  'findings.c',
  'trial_run.c',
  'trials.c',
  build_by_default: false,
  c_args: folders,
  dependencies: nirs_host_library,
)

test('nirs field trials', nirs_host_trials, depends: [vitalrig, built_ins], suite: 'scenarios', timeout: 600)
benchmark('nirs field trials', nirs_host_trials, args: '-a', depends: [vitalrig, built_ins], timeout: 3600)
