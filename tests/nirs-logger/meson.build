whole_pages = custom_target(
  'whole_pages',
  input: nirs_logger['sources'] + nirs_pulse + files('firmware/whole_pages.c'),
  output: 'whole_pages.elf',
  depend_files: nirs_logger['headers'],
  command: [avr_compile, nirs_logger['flags'], '-Wl,--wrap=memory_write', '@INPUT@', '-o', '@OUTPUT@'],
)

# The widest window is for the trial of drift, which goes beyond what a script may ask for.
test(
  'logger',
  executable(
    'test_logger',
    nirs_pulse,
    'commands.c',
    'format.c',
    'measuring.c',
    'opcodes.c',
    'power_cuts.c',
    'pulse.c',
    'terminal.c',
    build_by_default: false,
    c_args: '-DPULSE_MAX_WINDOW=250',
    dependencies: [support, nirs_host_library],
  ),
  depends: [vitalrig, built_ins, whole_pages],
  timeout: 300,
)

benchmark(
  'logger deployment',
  executable(
    'bench_deployment',
    'deployment.c',
    '../bench/measure.c',
    build_by_default: false,
    c_args: folders,
    dependencies: nirs_host_library,
  ),
  depends: [vitalrig, built_ins],
  timeout: 3600,
)

benchmark('logger storage time', vitalrig, args: ['run', files('storage-time.json')], depends: built_ins, timeout: 1200)
