subdir('base')
subdir('image')
subdir('net')
subdir('buses')
subdir('mcu')
subdir('recording')

cjson = dependency('libcjson')
nlopt = dependency('nlopt')

# A relative path, so that an installed tree works wherever it is moved.
prefix = get_option('prefix')
way_to_data = run_command(
  ['realpath', '-ms', '--relative-to', prefix / get_option('bindir'), prefix / data_dir],
  check: true,
).stdout().strip()
configure_file(output: 'places.h', configuration: {'DATA_FROM_PROGRAMS': '"@0@"'.format(way_to_data)})

sim_sources = []
subdir('json')
subdir('document')
subdir('timeline')
subdir('run')
subdir('parts')
subdir('checks')
subdir('sketch')
subdir('gdb')
subdir('plot')
subdir('scenario')
subdir('report')
subdir('runner')
subdir('study')
subdir('sweep')
subdir('tune')
subdir('reference')
subdir('cli')

sim = declare_dependency(
  link_with: static_library(
    'sim',
    sim_sources,
    c_args: strict_warnings + version_define,
    dependencies: [base, cjson, mcu, models, nlopt, recording],
  ),
  dependencies: [base, mcu, models, recording],
)

cli = declare_dependency(
  link_with: static_library(
    'cli',
    cli_sources,
    c_args: strict_warnings,
    dependencies: sim,
  ),
  dependencies: sim,
)
