criterion = dependency('criterion')

subdir('mcu')
subdir('firmware')

folders = [
  '-DSOURCE_DIR="@0@"'.format(meson.project_source_root()),
  '-DBUILD_DIR="@0@"'.format(meson.project_build_root()),
]

support = declare_dependency(
  link_with: static_library(
    'support',
    'support/support.c',
    'support/tape.c',
    build_by_default: false,
    c_args: folders,
    dependencies: [criterion, sim],
  ),
  compile_args: folders,
  dependencies: [criterion, sim],
)

trial_support = declare_dependency(
  link_with: static_library(
    'trial_support',
    'support/trial.c',
    build_by_default: false,
    c_args: folders,
    dependencies: sim,
  ),
  dependencies: cli,
)

subdir('fuzz')

suites = {
  'models': files(
    'models/accelerometer.c',
    'models/body.c',
    'models/breathing.c',
    'models/calibration.c',
    'models/chest.c',
    'models/filters.c',
    'models/finger.c',
    'models/g_stress.c',
    'models/irregular_breathing.c',
    'models/light.c',
    'models/lock_in.c',
    'models/motion.c',
    'models/ngspice.c',
    'models/nirs_board.c',
    'models/outputs.c',
    'models/oximeter.c',
    'models/pwm.c',
    'models/reflectance.c',
    'models/sensors.c',
    'models/sources.c',
  ),
  'scenario': files(
    'scenario/declare.c',
    'scenario/errors.c',
    'scenario/extends.c',
    'scenario/reach.c',
  ),
  'sweep': files(
    'study/cases.c',
    'sweep/page.c',
    'sweep/plan.c',
    'sweep/resume.c',
    'sweep/shards.c',
    'sweep/sweep.c',
  ),
  'card': files('grade/report.c'),
  'grade': files('grade/trials.c'),
  'wiring': files('discover/wiring.c'),
  'readings': files('discover/readings.c'),
  'checks': files(
    'checks/checks.c',
    'checks/truth.c',
    'checks/vacuous.c',
  ),
  'mouse': files(
    '../firmware/common/fft.c',
    'mouse-oximeter/fft.c',
    'mouse-oximeter/recorded.c',
  ),
  'parts': files(
    'parts/adf7020.c',
    'parts/at25256.c',
    'parts/bus_warnings.c',
    'parts/buses.c',
    'parts/framework.c',
    'parts/hd44780.c',
    'parts/ltc1594.c',
    'parts/max3010x.c',
    'parts/oled.c',
    'parts/usi.c',
    'parts/mc68hc68t1.c',
    'parts/nonin.c',
    'parts/own_parts.c',
    'parts/spi.c',
    'parts/thermometers.c',
    'parts/wire.c',
  ),
  'init': files('discover/init.c'),
  'tune': files(
    'tune/search.c',
    'tune/tune.c',
  ),
  'plot': files(
    'plot/history.c',
    'report/report.c',
  ),
  'viewer': files(
    'ocr/ocr.c', # which draws type with the viewer's libraries
    'viewer/picture.c',
    'viewer/window.c',
  ),
  'run': files(
    'run/actions.c',
    'run/boards.c',
    'run/meters.c',
    'run/power.c',
    'run/nets.c',
    'run/nodes.c',
    'run/probes.c',
    'run/serial_pins.c',
    'run/skipping.c',
    'run/twi_slave.c',
    'run/profile.c',
  ),
  'sketch': files('sketch/projects.c'),
  'cli': files(
    'cli/built_in.c',
    'cli/gdb.c',
    'cli/images.c',
    'cli/memories.c',
    'cli/run.c',
    'cli/sketches.c',
    'cli/suites.c',
  ),
}

foreach name, sources : suites
  test(
    name,
    executable(
      'test_' + name,
      sources,
      build_by_default: false,
      dependencies: name == 'viewer' ? [support, viewer] : [support, libpng],
    ),
    depends: [vitalrig, vitalrig_view, built_ins, test_images],
    timeout: 300,
  )
endforeach

subdir('api')
subdir('gloc-detector')
subdir('mouse-oximeter')
subdir('respiration-network')
subdir('nirs-host')
subdir('nirs-logger')
subdir('package')
subdir('people')
subdir('recording')
subdir('respiration-node')

test(
  'scenarios',
  vitalrig,
  args: ['test', 'scenarios', '--fail-on-warning'],
  depends: built_ins,
  suite: 'scenarios',
  timeout: 600,
  workdir: meson.project_source_root(),
)

# Like the scenarios, these run for too long to be run again under the sanitizers.
test(
  'planted',
  executable('test_planted', 'grade/planted.c', build_by_default: false, dependencies: support),
  depends: [vitalrig, built_ins],
  suite: 'scenarios',
  timeout: 600,
)

subdir('bench')
