images = declare_dependency(
  link_with: static_library(
    'image',
    'dwarf.c',
    'elf_file.c',
    'elf_loader.c',
    'elf_symbols.c',
    'hex.c',
    'image.c',
    'load.c',
    'source_name.c',
    'stabs.c',
    'startup.c',
    c_args: strict_warnings,
    dependencies: [base, dependency('libelf'), dependency('libdw')],
  ),
  dependencies: base,
)
