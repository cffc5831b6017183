nets = declare_dependency(
  link_with: static_library('nets', 'net.c', c_args: strict_warnings, dependencies: base),
  dependencies: base,
)
