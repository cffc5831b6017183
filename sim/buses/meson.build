buses = declare_dependency(
  link_with: static_library(
    'buses',
    'twi_slaves.c',
    c_args: strict_warnings,
    dependencies: base,
  ),
  dependencies: base,
)
