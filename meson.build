project(
  'vitalrig',
  'c',
  version: '0.1.0',
  license: 'GPL-3.0-or-later',
  meson_version: '>= 1.0',
  default_options: [
    'c_std=c11',
    'buildtype=debugoptimized',
    'warning_level=2',
    'pkgconfig.relocatable=true',
  ],
)

cc = meson.get_compiler('c')
fs = import('fs')

# Fused multiply-adds would make results differ between processors.
add_project_arguments('-D_GNU_SOURCE', '-ffp-contract=off', language: 'c')

# Sources are named as from the top of the checkout, so that programs hold no path of this machine.
way_to_source = run_command(
  ['realpath', '--relative-to', meson.project_build_root(), meson.project_source_root()],
  check: true,
).stdout().strip()
add_project_arguments(
  '-ffile-prefix-map=@0@=.'.format(way_to_source),
  '-ffile-prefix-map=@0@=.'.format(meson.project_build_root()),
  language: 'c',
)

strict_warnings = [
  '-Wpedantic',
  '-Wconversion',
  '-Wshadow',
  '-Wstrict-prototypes',
  '-Wmissing-prototypes',
  '-Wformat=2',
  '-Wundef',
  '-Wvla',
  '-Wwrite-strings',
]

root = include_directories('.')
libm = cc.find_library('m')

# Built-in files have the same places under this folder as in the build tree.
data_dir = get_option('datadir') / 'vitalrig'
built_ins = []

subdir('firmware')
version_define = '-DVITALRIG_VERSION="@0@"'.format(meson.project_version())

subdir('models')
subdir('sim')
subdir('viewer')
subdir('tools/nirs-host')
subdir('scenarios')

# It is linked from the same objects as the programs. Its version is that of its interface.
libvitalrig = shared_library(
  'vitalrig',
  api_sources,
  version: '1.0.0',
  c_args: strict_warnings + version_define,
  include_directories: api_include,
  link_args: '-Wl,--version-script=' + api_symbols,
  link_depends: api_symbols,
  dependencies: sim,
  install: true,
)

import('pkgconfig').generate(
  libvitalrig,
  description: 'Runs AVR firmware against a simulated body and circuit',
)

vitalrig = executable(
  'vitalrig',
  'sim/cli/main.c',
  c_args: strict_warnings + version_define,
  dependencies: cli,
  install: true,
)

vitalrig_view = executable(
  'vitalrig-view',
  'viewer/main.c',
  c_args: strict_warnings,
  dependencies: viewer,
  install: true,
)

nirs_host = executable(
  'nirs-host',
  'tools/nirs-host/main.c',
  c_args: strict_warnings + version_define,
  dependencies: nirs_host_library,
  install: true,
)

schema = custom_target(
  'schema',
  output: 'vitalrig.schema.json',
  command: [vitalrig, 'list', '--schema'],
  capture: true,
  depends: built_ins,
  install: true,
  install_dir: data_dir,
)

alias_target('product', libvitalrig, vitalrig, vitalrig_view, nirs_host, built_ins, schema)

subdir('packaging')
if get_option('tests')
  subdir('tests')
endif
