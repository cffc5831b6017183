# The formats are the firmware's own sources. They are written for its 16-bit int, without
# -Wconversion.
nirs_host_library = declare_dependency(
  link_with: [
    static_library(
      'nirs_host',
      'calendar.c',
      'calibration.c',
      'commands.c',
      'compiler.c',
      'deployment.c',
      'hex.c',
      'listing.c',
      'memory.c',
      'mnemonics.c',
      'options.c',
      'pace.c',
      'program.c',
      'reading.c',
      'spectroscopy.c',
      'tables.c',
      'words.c',
      c_args: strict_warnings,
      dependencies: base,
    ),
    static_library(
      'nirs_format',
      '../../firmware/nirs-logger/format/bytes.c',
      '../../firmware/nirs-logger/format/ledger.c',
      '../../firmware/nirs-logger/format/script.c',
      include_directories: root,
    ),
  ],
  dependencies: base,
)
