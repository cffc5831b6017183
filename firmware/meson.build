avr_gcc = find_program('avr-gcc')

# DWARF lets the rig learn the type of each variable.
avr_compile = [
  avr_gcc,
  '-std=gnu11',
  '-Os',
  '-gdwarf-4',
  '-Wall',
  '-Wextra',
  '-ffunction-sections',
  '-Wl,--gc-sections',
  '-I' + meson.project_source_root(),
]
if get_option('werror')
  avr_compile += '-Werror'
endif

gloc_detector = {
  'flags': ['-mmcu=atmega328p', '-DF_CPU=16000000UL', '-DBAUD=9600'],
  'sources': files('common/sampler.c', 'common/uart.c', 'gloc-detector/main.c'),
  'headers': files(
    'common/sampler.h',
    'common/setting.h',
    'common/uart.h',
    'gloc-detector/detector.h',
    'gloc-detector/improved/beats.h',
    'gloc-detector/improved/debt.h',
    'gloc-detector/improved/glimpse.h',
    'gloc-detector/improved/oximeter.h',
    'gloc-detector/improved/rhythm.h',
    'gloc-detector/improved/sizes.h',
    'gloc-detector/improved/slope.h',
    'gloc-detector/improved/swing.h',
  ),
}

mouse_oximeter = {
  'flags': ['-mmcu=atmega1284p', '-DF_CPU=18432000UL', '-DBAUD=460800'],
  'sources': files(
    'common/fft.c',
    'common/uart.c',
    'mouse-oximeter/front_end.c',
    'mouse-oximeter/lcd.c',
    'mouse-oximeter/link.c',
    'mouse-oximeter/main.c',
    'mouse-oximeter/screen.c',
  ),
  'headers': files(
    'common/fft.h',
    'common/setting.h',
    'common/uart.h',
    'mouse-oximeter/front_end.h',
    'mouse-oximeter/improved/beats.h',
    'mouse-oximeter/improved/calibration.h',
    'mouse-oximeter/improved/levels.h',
    'mouse-oximeter/improved/pulse.h',
    'mouse-oximeter/improved/record.h',
    'mouse-oximeter/improved/slope.h',
    'mouse-oximeter/lcd.h',
    'mouse-oximeter/link.h',
    'mouse-oximeter/oximeter.h',
    'mouse-oximeter/published/band_pass.h',
    'mouse-oximeter/published/loops.h',
    'mouse-oximeter/screen.h',
  ),
}

respiration_node = {
  'flags': ['-mmcu=atmega328p', '-DF_CPU=8000000UL', '-DBAUD=38400', '-DFFT_MAX_SIZE=128'],
  'sources': files(
    'common/uart.c',
    'respiration-node/main.c',
    'respiration-node/report.c',
    'respiration-node/sampling.c',
    'respiration-node/sensor.c',
  ),
  'headers': files(
    'common/fft.h',
    'common/setting.h',
    'common/uart.h',
    'respiration-node/cadence.h',
    'respiration-node/estimator.h',
    'respiration-node/improved/apnoea.h',
    'respiration-node/improved/breath.h',
    'respiration-node/improved/chest.h',
    'respiration-node/improved/count.h',
    'respiration-node/improved/finger.h',
    'respiration-node/improved/reading.h',
    'respiration-node/improved/spectrum.h',
    'respiration-node/improved/trace.h',
    'respiration-node/improved/tracker.h',
    'respiration-node/published/fir.h',
    'respiration-node/published/iir.h',
    'respiration-node/published/spectrum.h',
    'respiration-node/published/stage.h',
    'respiration-node/report.h',
    'respiration-node/sampling.h',
    'respiration-node/sensor.h',
  ),
}

# The estimator of one sensor, of which an image may run several.
breath_sources = files(
  'respiration-node/improved/apnoea.c',
  'respiration-node/improved/breath.c',
  'respiration-node/improved/chest.c',
  'respiration-node/improved/count.c',
  'respiration-node/improved/finger.c',
  'respiration-node/improved/reading.c',
  'respiration-node/improved/spectrum.c',
  'respiration-node/improved/trace.c',
  'respiration-node/improved/tracker.c',
)

network_sources = files('respiration-network/packet.c', 'respiration-network/radio.c')
network_headers = respiration_node['headers'] + files(
  'respiration-network/backlog.h',
  'respiration-network/clock.h',
  'respiration-network/frame.h',
  'respiration-network/packet.h',
  'respiration-network/radio.h',
  'respiration-network/roster.h',
)
network_timing = files('respiration-network/clock.c', 'respiration-network/frame.c')
network_slave = {
  'flags': ['-mmcu=atmega328p', '-DF_CPU=8000000UL'],
  'sources': network_sources + network_timing,
  'headers': network_headers,
}
network_base = {
  'flags': ['-mmcu=atmega1284p', '-DF_CPU=8000000UL', '-DBAUD=500000'],
  'sources': network_sources + files('common/uart.c'),
  'headers': network_headers,
}

nirs_pulse = files('nirs-logger/pulse.c')
nirs_logger = {
  'flags': ['-mmcu=atmega328p', '-DF_CPU=8000000UL'],
  'sources': files(
    'nirs-logger/format/bytes.c',
    'nirs-logger/format/ledger.c',
    'nirs-logger/format/script.c',
    'nirs-logger/console.c',
    'nirs-logger/drivers/analog.c',
    'nirs-logger/drivers/clock.c',
    'nirs-logger/drivers/memory.c',
    'nirs-logger/drivers/serial.c',
    'nirs-logger/drivers/spi.c',
    'nirs-logger/drivers/timer.c',
    'nirs-logger/interpreter.c',
    'nirs-logger/main.c',
    'nirs-logger/measure.c',
    'nirs-logger/memory_commands.c',
    'nirs-logger/script_commands.c',
    'nirs-logger/shelf.c',
    'nirs-logger/store.c',
    'nirs-logger/watch.c',
  ),
  'headers': files(
    'common/setting.h',
    'nirs-logger/commands.h',
    'nirs-logger/console.h',
    'nirs-logger/drivers/analog.h',
    'nirs-logger/drivers/clock.h',
    'nirs-logger/drivers/memory.h',
    'nirs-logger/drivers/pins.h',
    'nirs-logger/drivers/serial.h',
    'nirs-logger/drivers/sleep.h',
    'nirs-logger/drivers/spi.h',
    'nirs-logger/drivers/timer.h',
    'nirs-logger/format/bytes.h',
    'nirs-logger/format/ledger.h',
    'nirs-logger/format/lines.h',
    'nirs-logger/format/script.h',
    'nirs-logger/interpreter.h',
    'nirs-logger/measure.h',
    'nirs-logger/pulse.h',
    'nirs-logger/shelf.h',
    'nirs-logger/store.h',
    'nirs-logger/watch.h',
  ),
}

# Each image is an instrument's drivers and one algorithm.
images = {
  'gloc-detector': [
    gloc_detector,
    files(
      'gloc-detector/improved/beats.c',
      'gloc-detector/improved/debt.c',
      'gloc-detector/improved/fusion.c',
      'gloc-detector/improved/glimpse.c',
      'gloc-detector/improved/oximeter.c',
      'gloc-detector/improved/rhythm.c',
      'gloc-detector/improved/slope.c',
      'gloc-detector/improved/swing.c',
    ),
  ],
  'gloc-detector-published': [gloc_detector, files('gloc-detector/published.c')],
  'mouse-oximeter': [
    mouse_oximeter,
    files(
      'mouse-oximeter/improved/beats.c',
      'mouse-oximeter/improved/calibration.c',
      'mouse-oximeter/improved/levels.c',
      'mouse-oximeter/improved/oximeter.c',
      'mouse-oximeter/improved/pulse.c',
      'mouse-oximeter/improved/record.c',
      'mouse-oximeter/improved/slope.c',
    ),
  ],
  'mouse-oximeter-published': [
    mouse_oximeter,
    files(
      'mouse-oximeter/published/band_pass.c',
      'mouse-oximeter/published/loops.c',
      'mouse-oximeter/published/oximeter.c',
    ),
  ],
  'nirs-logger': [nirs_logger, nirs_pulse],
  'respiration-node': [respiration_node, breath_sources + files('respiration-node/improved/estimator.c')],
  'respiration-master': [
    network_base,
    network_timing + files('respiration-network/master.c', 'respiration-network/roster.c'),
  ],
  'respiration-station': [
    network_base,
    breath_sources + files('respiration-network/station.c', 'respiration-node/report.c'),
  ],
  'respiration-slave': [
    network_slave,
    files(
      'respiration-network/backlog.c',
      'respiration-network/slave.c',
      'respiration-node/sensor.c',
    ),
  ],
  'respiration-node-published': [
    respiration_node,
    files(
      'common/fft.c',
      'respiration-node/published/estimator.c',
      'respiration-node/published/fir.c',
      'respiration-node/published/iir.c',
      'respiration-node/published/spectrum.c',
    ),
  ],
}

# An image names its sources as from the top of the checkout, and so holds no path of this machine.
no_paths = [
  '-gno-record-gcc-switches',
  '-fdebug-prefix-map=@SOURCE_ROOT@=.',
  '-fdebug-prefix-map=' + meson.project_source_root() + '=.',
  '-fdebug-prefix-map=' + meson.project_build_root() + '=.',
]

foreach name, parts : images
  built_ins += custom_target(
    name,
    input: parts[0]['sources'] + parts[1],
    output: name + '.elf',
    depend_files: parts[0]['headers'],
    command: [avr_compile, no_paths, '-Wshadow', '-Wstrict-prototypes', parts[0]['flags'], '@INPUT@', '-o', '@OUTPUT@'],
    install: true,
    install_dir: data_dir / 'firmware',
    install_mode: 'rw-r--r--',
  )
endforeach

install_data('common/setting.h', install_dir: data_dir / 'include')

# The one sketch is linked with Debian's Arduino core here, so that running it needs no compiler.
arduino = '/usr/share/arduino/hardware/arduino/avr'
arduino_core = []
foreach name : [
  'HardwareSerial.cpp',
  'HardwareSerial0.cpp',
  'Print.cpp',
  'hooks.c',
  'main.cpp',
  'wiring.c',
  'wiring_analog.c',
  'wiring_digital.c',
]
  arduino_core += arduino / 'cores/arduino' / name
endforeach

pulse_monitor = files('pulse-monitor/pulse-monitor.ino')
if fs.is_dir(arduino)
  built_ins += custom_target(
    'pulse-monitor',
    input: pulse_monitor,
    output: 'pulse-monitor.elf',
    command: [
      avr_gcc,
      ['-Os', '-gdwarf-4', '-ffunction-sections', '-fdata-sections', '-Wl,--gc-sections', no_paths],
      ['-Wall', get_option('werror') ? '-Werror' : []],
      ['-mmcu=atmega328p', '-DF_CPU=16000000L', '-DARDUINO_ARCH_AVR'],
      ['-I', arduino / 'cores/arduino', '-I', arduino / 'variants/standard'],
      [arduino_core, '-x', 'c++', '@INPUT@', '-o', '@OUTPUT@'],
    ],
    install: true,
    install_dir: data_dir / 'firmware',
    install_mode: 'rw-r--r--',
  )
else
  warning('There is no Arduino core in ' + arduino + ', so pulse-monitor is left out')
endif
install_data(pulse_monitor, install_dir: data_dir / 'firmware/pulse-monitor')
