pcre2 = dependency('libpcre2-8')

base = declare_dependency(
  link_with: static_library(
    'base',
    'arena.c',
    'choices.c',
    'file.c',
    'intel_hex.c',
    'interrupt.c',
    'output.c',
    'pattern.c',
    'problem.c',
    'progress.c',
    'text.c',
    'warnings.c',
    c_args: strict_warnings,
    include_directories: root,
    dependencies: pcre2,
  ),
  include_directories: root,
  dependencies: libm,
)
