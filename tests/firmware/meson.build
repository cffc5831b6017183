clock_flags = ['-DF_CPU=16000000UL', '-DBAUD=9600']
uno = '-mmcu=atmega328p'
sampler = files('../../firmware/common/sampler.c')
uart = files('../../firmware/common/uart.c')

test_images = []
foreach name, recipe : {
  'asker': [files('asker.c'), uno],
  'beacon': [files('beacon.c') + network_sources, uno],
  'busy': [files('busy.c') + sampler, uno],
  'caller': [files('caller.c'), uno],
  'calls': [files('calls.c'), uno],
  'chopper': [files('chopper.c'), uno],
  'display': [files('display.c'), uno],
  'echo': [files('echo.c'), uno],
  'echo_mega8': [files('echo.c'), '-mmcu=atmega8'],
  'follower': [files('follower.c'), uno],
  'idle': [files('idle.c'), uno],
  'idle_1284p': [files('idle.c'), '-mmcu=atmega1284p'],
  'idle_mega': [files('idle.c'), '-mmcu=atmega2560'],
  'lines': [files('lines.c'), uno],
  'lines_tiny': [files('lines.attiny84.c'), '-mmcu=attiny84'],
  'one_wire': [files('one_wire.c'), uno],
  'relay': [files('relay.c'), uno],
  'screen': [files('screen.c'), uno],
  'sleeper_328p': [files('sleeper.c'), uno],
  'sleeper_1284p': [files('sleeper.c'), '-mmcu=atmega1284p'],
  'sleeper_2560': [files('sleeper.c'), '-mmcu=atmega2560'],
  'soft_echo_tiny85': [files('soft_echo.c'), '-mmcu=attiny85'],
  'soft_twi': [files('soft_twi.c'), uno],
  'soft_twi_tiny': [files('soft_twi.c'), '-mmcu=attiny85'],
  'spi_script': [files('spi_script.c'), uno],
  'restarter': [files('restarter.c'), uno],
  'stack': [files('stack.c'), uno],
  'stack_below_data': [files('stack.c'), [uno, '-Wl,-Tdata=0x800580,--defsym=__stack=0x80057f']],
  'stack_below_noinit': [
    files('stack.c'),
    [uno, '-Wl,--section-start=.noinit=0x8008f0,--defsym=__stack=0x8008ef'],
  ],
  'stack_overflow': [files('stack.c'), [uno, '-DWAY=1']],
  'ticker': [files('ticker.c'), uno],
  'reporter': [files('reporter.c') + uart, uno],
  'tunable': [files('tunable.c'), uno],
  'usi': [files('usi.attiny85.c'), '-mmcu=attiny85'],
  'twi_peer': [files('twi_peer.c'), uno],
  'variables': [files('variables.c') + uart, uno],
  'variables_untyped': [files('variables.c') + uart, [uno, '-g0']],
  'waiter': [files('waiter.c'), uno],
  'wild_jump': [files('wild_jump.c'), uno],
}
  test_images += custom_target(
    name,
    input: recipe[0],
    output: name + '.elf',
    depend_files: files('asker_ways.h', 'display_ways.h', 'screen_ways.h'),
    command: [avr_compile, clock_flags, recipe[1], '@INPUT@', '-o', '@OUTPUT@'],
  )
endforeach
