subdir('base')
subdir('image')
subdir('net')
subdir('buses')
subdir('mcu')
subdir('recording')

cjson = dependency('libcjson')
nlopt = dependency('nlopt')

# Relative paths, so that an installed tree works wherever it is moved.
prefix = get_option('prefix')
places = configuration_data()
foreach name, folder : {'PROGRAMS': 'bindir', 'LIBRARIES': 'libdir'}
  way_to_data = run_command(
    ['realpath', '-ms', '--relative-to', prefix / get_option(folder), prefix / data_dir],
    check: true,
  ).stdout().strip()
  places.set_quoted('DATA_FROM_' + name, way_to_data)
endforeach
configure_file(output: 'places.h', configuration: places)

sim_sources = []
subdir('json')
subdir('document')
subdir('timeline')
subdir('run')
subdir('probes')
subdir('ocr')
subdir('parts')
subdir('checks')
subdir('sketch')
subdir('plugin')
subdir('gdb')
subdir('plot')
subdir('scenario')
subdir('report')
subdir('runner')
subdir('bench')
subdir('discover')
subdir('init')
subdir('study')
subdir('grade')
subdir('sweep')
subdir('tune')
subdir('reference')
subdir('api')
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
